#include "host/messages.hpp"

#include <utility>

namespace screenmatch::plugin {
namespace {

const char* type_of(const Message& message) {
    return message.level == Level::Error ? ofx::kMessageError : ofx::kMessageWarning;
}

// Natron garbles a format's arguments, so the finished text is the format.
std::string format_of(const Message& message) {
    std::string format = "ScreenMatch: ";
    for (const char character : message.text) {
        format.append(character == '%' ? 2 : 1, character);
    }
    return format;
}

}  // namespace

Messages::Messages(const Host& host, ofx::Effect* effect) : host_(&host), effect_(effect) {
    // MLT makes a node for each frame, and would log a line for each.
    if (host.make == Make::Mlt) {
        static Memory of_all_nodes;
        memory_ = &of_all_nodes;
    }
}

void Messages::alert(const Message& message) const {
    host_->message.message(effect_, type_of(message), "", format_of(message).c_str());
}

void Messages::show(const Message& state) {
    Message before = state.level == Level::Fine ? Message() : state;
    {
        const std::scoped_lock lock(memory_->mutex);
        std::swap(before, memory_->shown);
    }
    if (before.level != Level::Fine && before.level != state.level) {
        host_->message.clearPersistentMessage(effect_);
    }
    // Natron forgets a message when it refreshes or loads, so it is told again each time. MLT, and
    // reportedly Nuke, would add a line to a log each time.
    const bool keeps = host_->make == Make::Mlt || host_->make == Make::Nuke;
    if (state.level == Level::Fine || (keeps && state.text == before.text)) {
        return;
    }
    // Resolve is reported to refuse these. An alert may be a dialogue, which must not open at every
    // frame or every sweep of a slider.
    const ofx::Status status =
        host_->message.setPersistentMessage(effect_, type_of(state), "", format_of(state).c_str());
    if (status != ofx::kStatOK &&
        (state.level == Level::Error ? before.level != Level::Error : first_time(state.text))) {
        alert(state);
    }
}

void Messages::lift_error() {
    std::unique_lock lock(memory_->mutex);
    Message& shown = memory_->shown;
    if (shown.level == Level::Error && !std::exchange(shown.text, {}).empty()) {
        lock.unlock();
        host_->message.clearPersistentMessage(effect_);
    }
}

bool Messages::first_time(const std::string& warning) {
    const std::scoped_lock lock(memory_->mutex);
    return std::exchange(memory_->warned, warning) != warning;
}

}  // namespace screenmatch::plugin

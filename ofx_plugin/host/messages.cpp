#include "host/messages.hpp"

#include <string_view>

namespace screenmatch::plugin {
namespace {

constexpr auto kFormat = "ScreenMatch: %s";  // a path may hold a percent sign

}  // namespace

void Messages::alert(const char* problem) const {
    if (suites_.message != nullptr) {
        suites_.message->message(effect_, ofx::kMessageError, "", kFormat, problem);
    } else if (suites_.lasting_message != nullptr) {
        suites_.lasting_message->message(effect_, ofx::kMessageError, "", kFormat, problem);
    }
}

void Messages::clear_error() {
    std::unique_lock lock(mutex_);
    const bool failed = failed_;
    lock.unlock();
    if (failed) {
        clear();
    }
}

void Messages::show(const char* type, const char* problem) {
    {
        const std::scoped_lock lock(mutex_);
        if (shown_ == problem) {
            return;
        }
        shown_ = problem;
        failed_ = type != nullptr && std::string_view(type) == ofx::kMessageError;
    }
    const ofx::MessageSuiteV2* lasting = suites_.lasting_message;
    if (type == nullptr) {
        if (lasting != nullptr) {
            lasting->clearPersistentMessage(effect_);
        }
    } else if (lasting != nullptr) {
        lasting->setPersistentMessage(effect_, type, "", kFormat, problem);
    } else if (suites_.message != nullptr) {
        suites_.message->message(effect_, type, "", kFormat, problem);
    }
}

}  // namespace screenmatch::plugin

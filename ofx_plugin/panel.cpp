#include "panel.hpp"

#include <memory>
#include <new>
#include <stdexcept>
#include <utility>
#include <vector>

#include "controls/constants.hpp"
#include "controls/relevance.hpp"
#include "host/executor.hpp"
#include "model/text.hpp"
#include "render/samples.hpp"

namespace screenmatch::plugin {
namespace {

constexpr std::size_t kMaxStatusBytes = 1000;

// Runs `work`, and gives what stopped it as an error. The host hears of a lack of memory.
template <typename Work>
Message attempt(const Work& work) {
    try {
        return work();
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        return {Level::Error, error.what()};
    }
}

// Resolve is reported to hand a button garbage, and other hosts black.
void check_measurable(const Frame& frame, double black) {
    const Levels levels = levels_of(frame.area ? crop(frame.source, *frame.area) : frame.source);
    if (!levels.finite) {
        throw std::invalid_argument(
            "the picture has infinite or NaN values, so it was not measured. Mend them, or type "
            "the Pivot level.");
    }
    if (levels.highest <= black) {
        throw std::invalid_argument(
            "the picture is black, so it was not measured. Go to another frame, or type the Pivot "
            "level.");
    }
}

}  // namespace

Panel::Panel(const Host& host, Parameters& parameters, Source& source, Messages& messages,
             EnginePool& engines)
    : host_(&host),
      parameters_(&parameters),
      source_(&source),
      messages_(&messages),
      engines_(&engines) {
    arrange(0);  // a host need not report any change when it opens a project
}

void Panel::remind(double time) {
    if (const std::optional<Message> message = state_at(time).message) {
        messages_->show(*message);
    }
}

void Panel::changed(double time, const Properties& in) {
    // Hosts report our own changes while we make them. Natron reports their undoing as ours too.
    const std::thread::id here = std::this_thread::get_id();
    if (std::thread::id busy; !busy_.compare_exchange_strong(busy, here)) {
        if (busy == here) {
            parameters_->continue_edit();
        }
        return;
    }
    const auto release = [](Panel* self) { self->busy_ = std::thread::id(); };
    const std::unique_ptr<Panel, decltype(release)> held(this, release);

    const std::string_view name = in.text(ofx::kPropName);
    const std::string_view reason = in.text(ofx::kPropChangeReason);
    if (name == "status" && reason == ofx::kChangePluginEdited) {
        return;
    }
    if (name == ofx::kImageEffectSimpleSourceClipName || name == ofx::kMaskClipName) {
        source_->forget();
    }
    const bool by_user = reason != ofx::kChangePluginEdited && reason != ofx::kChangeTime;
    const Message answer = by_user ? attempt([&] { return press(name, time, in); }) : Message();
    arrange(time);

    auto [message, status] = state_at(time);
    if (!answer.text.empty()) {
        status = (answer.level == Level::Error ? "Not done: " : "") + answer.text + ' ' + status;
    }
    status = shown(status, kMaxStatusBytes);
    // The messages must go out even where the status cannot be written.
    attempt([&, &line = status] {
        if (parameters_->text("status", time) != line) {
            parameters_->set({"status", line});
        }
        return Message();
    });
    message ? messages_->show(*message) : messages_->lift_error();
    if (answer.level != Level::Fine) {
        messages_->alert(answer);
    }
}

Request Panel::request_at(double time) const {
    return read_request(*parameters_, time, source_->clip().colourspace());
}

Panel::State Panel::state_at(double time) const {
    std::string status;
    Findings findings;
    const Message message = attempt([&] {
        const Request request = request_at(time);
        check(request.unframed.model);
        findings = source_->expected(request.intake, time);
        const auto screen = [&](const char* menu) {
            const int choice = parameters_->choice(menu, time);
            const bool named = choice != spec::kCustomAngleIndex && choice != spec::kDiagonalIndex;
            return named ? parameters_->label(menu, time) : "Custom";
        };
        const Names names{screen("source"), screen("target"), request.encoding.label(),
                          parameters_->label("model", time)};
        status = status_of(names, request, findings);
        // No warning: a host may name the timeline's space where a node before has converted it.
        const spec::WorkingSpaceRow* named = find_encoding(source_->clip().colourspace()).space;
        if (named != nullptr && request.encoding.space == nullptr &&
            request.stage == Stage::Whole) {
            status += std::string(" The host says that the clip is ") + named->label +
                      ". If so, choose that Working space.";
        }
        return warning_for(request, findings);
    });
    if (message.level == Level::Error) {
        return {message, "Refused: " + message.text};
    }
    if (!findings.refusal.empty()) {
        return {std::nullopt, "Refused: " + findings.refusal};
    }
    return {message, message.level == Level::Fine ? status : status + " Warning: " + message.text};
}

void Panel::arrange(double time) {
    try {
        show_relevant(*parameters_, time);
    } catch (const std::invalid_argument&) {
        return;  // a menu from a later release: the project must still open
    }
}

// Only a button reads the model file. Hosts also report a path as edited when they open a project,
// and the file may by then be gone or different.
Message Panel::press(std::string_view button, double time, const Properties& in) {
    if (button == "loadModel") {
        return load_model(time);
    }
    if (button == "measurePivot") {
        lock_pivot(time, in);
    } else if (button == "checkFrame") {
        source_->forget();
        // The status tells of whatever goes wrong here.
        attempt([&] {
            current_picture(request_at(time), time, in);
            return Message();
        });
    }
    return {};
}

Picture Panel::current_picture(const Request& request, double time, const Properties& in) {
    HostExecutor executor(*host_, nullptr);
    std::optional<Picture> picture = source_->picture(request, time, in, executor);
    if (!picture) {
        throw std::invalid_argument("there is no picture to measure. Connect the node's input.");
    }
    return std::move(*picture);
}

void Panel::lock_pivot(double time, const Properties& in) {
    const Request request = request_at(time);
    if (request.stage != Stage::Whole) {
        throw std::invalid_argument("this stage measures no pivot: it is baked into the LUTs.");
    }
    Settings settings = request.unframed;
    if (settings.pivot_mode != PivotMode::Median) {
        settings.pivot_mode = PivotMode::Mean;
    }
    const Picture picture = current_picture(request, time, in);
    check_measurable(picture.frame, request.levels().black);
    HostExecutor executor(*host_, nullptr);
    const double pivot = EnginePool::Loan(*engines_, settings)
                             .engine()
                             .measure_pivot(settings, picture.frame, executor);
    if (!(pivot <= spec::kPivot.limits.high)) {
        throw std::invalid_argument(
            "the picture is brighter than any display, so it was not measured. Check Display.");
    }
    parameters_->edit("Lock the pivot",
                      {{"pivot", pivot}, {"pivotMode", static_cast<double>(PivotMode::Fixed)}},
                      time);
}

Message Panel::load_model(double time) {
    // Windows puts quotation marks around a path that it copies.
    const std::string path(trim(parameters_->text("modelFile", time), " \t\r\n\""));
    if (path.empty()) {
        throw std::invalid_argument("choose a model file, then press Load.");
    }
    ModelFile file = read_model(path);
    std::vector<Change> changes;
    for_constants(file, [&](const std::string& name, auto constant) {
        changes.push_back({name, static_cast<double>(constant)});
    });
    changes.push_back({"loadedName", file.name});
    changes.push_back({"model", double{kLoadedModel}});
    parameters_->edit("Load a model", changes, time);
    return {Level::Fine,
            file.notes.empty() ? "" : "Loaded. Notes, with no effect: " + file.notes + '.'};
}

}  // namespace screenmatch::plugin

#include "node.hpp"

#include <cmath>
#include <new>
#include <stdexcept>

#include "controls/request.hpp"
#include "host/executor.hpp"
#include "model/text.hpp"

namespace screenmatch::plugin {
namespace {

// Nothing if the controls cannot be rendered. The render is what says why.
std::optional<Request> usable_request(const Parameters& parameters, double time) {
    try {
        return read_request(parameters, time);
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

}  // namespace

Node::Node(const Suites& suites, ofx::Effect* effect, EnginePool& engines)
    : suites_(suites),
      effect_(effect),
      engines_(&engines),
      source_(suites, effect, ofx::kImageEffectSimpleSourceClipName),
      output_(suites, effect, ofx::kImageEffectOutputClipName),
      parameters_(suites, effect),
      messages_(suites, effect) {
    refresh_panel(0);  // a host need not report any change when it opens a project
}

bool Node::takes(std::string_view action) {
    return action == ofx::kImageEffectActionRender || action == ofx::kImageEffectActionIsIdentity ||
           action == ofx::kImageEffectActionGetRegionsOfInterest ||
           action == ofx::kActionInstanceChanged || action == ofx::kActionBeginInstanceEdit;
}

ofx::Status Node::act(std::string_view action, const Properties& in, Properties& out) {
    const double time = in.number(ofx::kPropTime).value_or(0);
    if (action == ofx::kImageEffectActionIsIdentity) {
        return tell_identity(time, out);
    }
    if (action == ofx::kImageEffectActionGetRegionsOfInterest) {
        return ask_for_whole_frame(time, out);
    }
    if (action == ofx::kActionBeginInstanceEdit) {
        refresh_panel(time);
    } else if (action == ofx::kActionInstanceChanged) {
        changed(time, in);
    } else {
        try {
            render(time, in);
            messages_.clear_error();
        } catch (const std::bad_alloc&) {
            throw;  // the host may free memory and try again
        } catch (const std::exception& error) {
            messages_.show_error(error.what());
            throw;
        }
    }
    return ofx::kStatOK;
}

void Node::render(double time, const Properties& in) {
    const Request request = read_request(parameters_, time);
    const std::optional<HostImage> source = source_.image(time, in);
    const std::optional<HostImage> output = output_.image(time, in);
    HostExecutor executor(suites_, effect_);
    if (executor.aborted()) {
        return;  // hosts withhold images from a render that they have given up
    }
    if (!output) {
        throw Failure(ofx::kStatFailed, "the host gave no picture to render into.");
    }
    const auto corners = in.corners(ofx::kImageEffectPropRenderWindow);
    const Rect window = corners ? intersect(rect_from(*corners), output->bounds) : output->bounds;
    if (window.width == 0) {
        return;
    }
    const Rect covered = source ? intersect(window, source->bounds) : Rect{};
    if (source && covered.width > 0) {
        Frame frame = frame_for(request, *source, executor);
        frame.target = output->part(covered);
        frame.target_x = covered.x - source->bounds.x;
        frame.target_y = covered.y - source->bounds.y;
        EnginePool::Loan loan(*engines_, request.settings);
        run_view(loan.engine(), request.stage, request.settings, request.comparison, frame,
                 executor);
    }
    // Where there is no source, OpenFX takes it to be transparent black.
    clear_around(output->part(window),
                 {covered.x - window.x, covered.y - window.y, covered.width, covered.height});
}

ofx::Status Node::tell_identity(double time, Properties& out) const {
    const std::optional<Request> request = usable_request(parameters_, time);
    if (!request || step(request->settings).t != 0 ||
        request->comparison.view == View::Difference ||
        out.set(ofx::kPropName, ofx::kImageEffectSimpleSourceClipName) != ofx::kStatOK) {
        return ofx::kStatReplyDefault;
    }
    out.set(ofx::kPropTime, time);
    return ofx::kStatOK;
}

ofx::Status Node::ask_for_whole_frame(double time, Properties& out) const {
    const std::optional<ofx::RectD> whole = source_.region(time);
    if (!whole) {
        return ofx::kStatReplyDefault;
    }
    int index = 0;
    for (const double corner : {whole->x1, whole->y1, whole->x2, whole->y2}) {
        out.set(ofx::kRegionOfInterestOfSource, corner, index++);
    }
    return ofx::kStatOK;
}

void Node::changed(double time, const Properties& in) {
    const std::string_view reason = in.text(ofx::kPropChangeReason);
    if (reason == ofx::kChangePluginEdited || reason == ofx::kChangeTime) {
        return;
    }
    // Only a button reads the model file. Hosts also report a path as edited when they open a
    // project, and the file may by then be gone or different.
    const std::string_view name = in.text(ofx::kPropName);
    try {
        if (name == "measurePivot") {
            lock_pivot(time, in);
        } else if (name == "loadModel") {
            load_model(time);
        }
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        messages_.alert(error.what());
    }
    refresh_panel(time);

    const std::optional<Request> request = usable_request(parameters_, time);
    if (request && std::abs(step(request->settings).t) > 1 + 1e-9) {
        messages_.show_warning(
            "these screens and this strength go beyond the step that the model was fitted to: an "
            "extrapolation that no observer has tested.");
    } else if (request) {
        messages_.clear();
    }
}

void Node::refresh_panel(double time) {
    try {
        enable_controls(parameters_, time);
    } catch (const std::invalid_argument&) {
        return;  // a menu from a later release: the project must still open
    }
}

void Node::lock_pivot(double time, const Properties& in) {
    Request request = read_request(parameters_, time);
    if (request.stage == Stage::Spatial) {
        throw std::invalid_argument("Spatial only has no pivot: it is baked into the LUTs.");
    }
    const std::optional<HostImage> source = source_.image(time, in);
    if (!source) {
        throw std::invalid_argument("there is no picture to measure. Connect the node's input.");
    }
    if (request.settings.pivot_mode == PivotMode::Fixed) {
        request.settings.pivot_mode = PivotMode::Auto;
    }
    HostExecutor executor(suites_, nullptr);
    const double pivot =
        EnginePool::Loan(*engines_, request.settings)
            .engine()
            .measure_pivot(request.settings, frame_for(request, *source, executor), executor);
    parameters_.edit("Lock the pivot", [&] {
        parameters_.set("pivot", pivot);
        parameters_.set("pivotMode", static_cast<int>(PivotMode::Fixed));
    });
}

void Node::load_model(double time) {
    // Windows puts quotation marks around a path that it copies.
    const std::string path(trim(parameters_.text("modelFile", time), " \t\r\n\""));
    if (path.empty()) {
        throw std::invalid_argument("choose a model file, then press Load.");
    }
    NamedModel loaded = read_model(path);
    parameters_.edit("Load a model", [&] {
        for_constants(loaded.model, [&](const std::string& name, auto constant) {
            parameters_.set(name, static_cast<double>(constant));
        });
        parameters_.set("loadedName", loaded.name);
        parameters_.set("model", kLoadedModel);
    });
}

}  // namespace screenmatch::plugin

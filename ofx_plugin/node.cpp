#include "node.hpp"

#include <new>
#include <stdexcept>

#include "host/executor.hpp"
#include "render/draw.hpp"

namespace screenmatch::plugin {
namespace {

Canvas canvas_on(const HostImage& output, const Properties& in) {
    const auto corners = in.corners(ofx::kImageEffectPropRenderWindow);
    return {&output, corners ? intersect(rect_from(*corners), output.bounds) : output.bounds};
}

}  // namespace

Node::Node(const Host& host, ofx::Effect* effect, EnginePool& engines)
    : host_(host),
      effect_(effect),
      engines_(&engines),
      source_(host_, effect),
      output_(host_, effect, ofx::kImageEffectOutputClipName),
      parameters_(host_, effect),
      messages_(host_, effect),
      panel_(host_, parameters_, source_, messages_, engines) {}

bool Node::takes(std::string_view action) {
    return action == ofx::kImageEffectActionRender || action == ofx::kImageEffectActionIsIdentity ||
           action == ofx::kImageEffectActionGetRegionsOfInterest ||
           action == ofx::kImageEffectActionGetClipPreferences ||
           action == ofx::kActionInstanceChanged || action == ofx::kActionBeginInstanceEdit;
}

ofx::Status Node::act(std::string_view action, const Properties& in, Properties& out) {
    const double time = in.number(ofx::kPropTime).value_or(0);
    if (action == ofx::kImageEffectActionIsIdentity) {
        return tell_identity(time, out);
    }
    if (action == ofx::kImageEffectActionGetRegionsOfInterest) {
        return ask_for_whole_frame(time, in, out);
    }
    if (action == ofx::kImageEffectActionGetClipPreferences) {
        // Natron asks this of a project that it has loaded, whose frames it may then take from its
        // cache without any render.
        if (host_.make == Make::Natron) {
            panel_.remind(time);
        }
        return ofx::kStatReplyDefault;
    }
    if (action == ofx::kActionBeginInstanceEdit) {
        panel_.arrange(time);
    } else if (action == ofx::kActionInstanceChanged) {
        panel_.changed(time, in);
    } else {
        try {
            render(time, in);
        } catch (const std::bad_alloc&) {
            throw;  // the host may free memory and try again
        } catch (const std::exception& error) {
            messages_.show({Level::Error, error.what()});
            if (!show_refusal(time, in)) {
                throw;
            }
        }
    }
    return ofx::kStatOK;
}

void Node::render(double time, const Properties& in) {
    const Request request = read_request(parameters_, time, source_.clip().colourspace());
    HostExecutor executor(host_, effect_);
    const std::optional<HostImage> output = output_.image(time, in);
    const Canvas canvas = output ? canvas_on(*output, in) : Canvas();
    const std::optional<Picture> picture = source_.picture(request, time, in, executor, canvas);
    if (executor.aborted()) {
        return;  // hosts withhold images from a render that they have given up
    }
    if (!output) {
        throw Failure(ofx::kStatFailed, "the host gave no picture to render into.");
    }
    if (canvas.window.width > 0) {
        draw(request, picture, canvas, *engines_, executor);
    }
    messages_.show(warning_for(request, picture ? picture->findings : Findings()));
}

// After a failed render MLT delivers the input as if it were the result, and Resolve is reported
// to. So there the render succeeds, with a picture that shows the refusal.
bool Node::show_refusal(double time, const Properties& in) const {
    if (host_.make != Make::Resolve && host_.make != Make::Mlt) {
        return false;
    }
    const std::optional<HostImage> output = output_.image(time, in);
    if (output) {
        draw_refusal(canvas_on(*output, in));
    }
    return output.has_value();
}

ofx::Status Node::tell_identity(double time, Properties& out) {
    bool identity = false;
    try {
        identity = read_request(parameters_, time, source_.clip().colourspace()).changes_nothing();
    } catch (const std::invalid_argument&) {
        return ofx::kStatReplyDefault;  // the render says why
    }
    // Natron also asks when no render follows, which would show the error again.
    if (host_.make != Make::Natron) {
        messages_.lift_error();
    }
    if (!identity ||
        out.set(ofx::kPropName, ofx::kImageEffectSimpleSourceClipName) != ofx::kStatOK) {
        return ofx::kStatReplyDefault;
    }
    out.set(ofx::kPropTime, time);
    messages_.show({});  // no render follows to clear what another frame was told
    return ofx::kStatOK;
}

// An input with no edges, such as a constant colour, is taken within the project's format:
// Baselight is reported to complain of an endless region.
ofx::Status Node::ask_for_whole_frame(double time, const Properties& in, Properties& out) const {
    std::optional<ofx::RectD> whole = source_.clip().region(time);
    whole = whole ? whole : project_format(Properties::of(host_, effect_));
    if (!whole) {
        const auto asked = [&](int index) {
            return in.number(ofx::kImageEffectPropRegionOfInterest, index).value_or(0);
        };
        whole = bounded({asked(0), asked(1), asked(2), asked(3)});
    }
    if (!whole) {
        return ofx::kStatReplyDefault;
    }
    int index = 0;
    for (const double corner : {whole->x1, whole->y1, whole->x2, whole->y2}) {
        out.set(ofx::kRegionOfInterestOfSource, corner, index);
        out.set(ofx::kRegionOfInterestOfMask, corner, index++);
    }
    return ofx::kStatOK;
}

}  // namespace screenmatch::plugin

#include "controls/request.hpp"

#include <string>
#include <type_traits>

#include "screenmatch/matte.hpp"

namespace screenmatch::plugin {
namespace {

Model read_chosen_model(const Parameters& parameters, double time) {
    if (const int choice = parameters.choice("model", time); choice != kLoadedModel) {
        return builtin_model(choice).model;
    }
    Model model;
    for_constants(model, [&](const std::string& name, auto& constant) {
        using Value = std::remove_reference_t<decltype(constant)>;
        if constexpr (std::is_same_v<Value, double>) {
            constant = parameters.number(name, time);
        } else {
            constant = parameters.choice<Value>(name, time);
        }
    });
    return model;
}

double read_angle(const Parameters& parameters, const char* menu, const char* custom, double time) {
    const int choice = parameters.choice(menu, time);
    return choice == kCustomAngle ? parameters.number(custom, time) : kScreens.at(choice).angle;
}

}  // namespace

Request read_request(const Parameters& parameters, double time) {
    Request request;
    Settings& settings = request.settings;
    settings.model = read_chosen_model(parameters, time);
    settings.source_angle = read_angle(parameters, "source", "sourceAngle", time);
    settings.target_angle = read_angle(parameters, "target", "targetAngle", time);
    settings.strength = parameters.number("strength", time);
    settings.display = settings.out_display = parameters.choice<Display>("display", time);
    settings.peak = parameters.number("peak", time);
    settings.pivot_mode = parameters.choice<PivotMode>("pivotMode", time);
    settings.pivot = parameters.number("pivot", time);
    settings.protect = parameters.choice<bool>("protect", time);
    check(settings);  // the engine checks the model, which is slow, when that changes

    request.stage =
        parameters.choice("stage", time) == kSpatialOnly ? Stage::Spatial : Stage::Whole;
    request.comparison = {parameters.choice<View>("view", time),
                          parameters.number("splitPosition", time),
                          parameters.number("differenceGain", time)};
    request.matte = parameters.choice<Matte>("matte", time);
    request.matte_aspect = parameters.number("matteAspect", time);
    request.alpha = parameters.choice<Alpha>("alpha", time);
    return request;
}

Frame frame_for(const Request& request, const HostImage& source, Executor& executor) {
    Frame frame;
    frame.source = source.pixels;
    frame.pixel_aspect = source.pixel_aspect;
    frame.premultiplied = request.alpha == Alpha::FromHost ? source.premultiplied
                                                           : request.alpha == Alpha::Premultiplied;
    if (request.matte == Matte::Auto) {
        frame.area = find_area(source.pixels, request.settings.display, executor);
    } else if (request.matte == Matte::Aspect) {
        frame.area = aspect_area(source.pixels.width, source.pixels.height, request.matte_aspect,
                                 source.pixel_aspect);
    }
    return frame;
}

void enable_controls(Parameters& parameters, double time) {
    const auto is = [&](const char* menu, auto entry) {
        return parameters.choice<decltype(entry)>(menu, time) == entry;
    };
    const bool whole = !is("stage", kSpatialOnly);
    parameters.enable("sourceAngle", is("source", kCustomAngle));
    parameters.enable("targetAngle", is("target", kCustomAngle));
    parameters.enable(
        "peak", whole && (is("display", Display::Rec2100Pq) || is("display", Display::P3D65Pq)));
    parameters.enable("matteAspect", is("matte", Matte::Aspect));
    for (const char* name : {"pivotMode", "measurePivot", "protect"}) {
        parameters.enable(name, whole);
    }
    parameters.enable("pivot", whole && is("pivotMode", PivotMode::Fixed));
    parameters.enable("splitPosition", is("view", View::Split));
    parameters.enable("differenceGain", is("view", View::Difference));
    const bool loaded = is("model", kLoadedModel);
    for (const Control& control : controls()) {
        if (control.group == kLoadedGroup || control.kind == Kind::Text) {
            parameters.enable(control.name, loaded);
        }
    }
}

}  // namespace screenmatch::plugin

#include "controls/request.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <tuple>
#include <type_traits>

#include "controls/constants.hpp"

namespace screenmatch::plugin {
namespace {

constexpr double kInch = 0.0254;  // metres

// As diagonal_screen in screenmatch/spec/screens.py, with lengths in metres.
Screen diagonal_screen(double diagonal, double distance, double shape) {
    const bool turns = diagonal < spec::kHandheldMetres - 1e-9;
    const double unturned = std::min(1.0, shape / spec::kWide);
    const double share = turns ? std::max(unturned, std::min(shape, 1 / spec::kWide)) : unturned;
    const double height = diagonal / std::hypot(shape, 1) * share;  // of a 16:9 picture
    return {std::atan2(height / 2, distance) * 360 / std::acos(-1), shape, turns};
}

ModelFile read_chosen_model(const Parameters& parameters, double time) {
    if (const int choice = parameters.choice("model", time); choice != kLoadedModel) {
        return builtin_model(choice);
    }
    ModelFile file;
    for_constants(file, [&](const std::string& name, auto& constant) {
        using Value = std::remove_reference_t<decltype(constant)>;
        if constexpr (std::is_same_v<Value, double>) {
            constant = parameters.number(name, time);
        } else {
            constant = parameters.choice<Value>(name, time);
        }
    });
    return file;
}

Screen read_screen(const Parameters& parameters, const std::string& menu, double time) {
    const auto number = [&](const char* name) { return parameters.number(menu + name, time); };
    const int choice = parameters.choice(menu, time);
    if (choice == spec::kCustomAngleIndex) {
        return {number("Angle")};
    }
    if (choice == spec::kDiagonalIndex) {
        return diagonal_screen(number("Diagonal") * kInch, number("Distance"), number("Shape"));
    }
    const spec::ScreenRow& row = row_at(spec::kScreens, choice);
    return {row.angle, row.shape, row.turns};
}

// A set's LUTs are made for a display, so only the whole method has a working space.
Encoding read_encoding(const Parameters& parameters, double time, std::string_view colourspace,
                       Stage stage) {
    const int space = parameters.choice("workingSpace", time);
    if (stage == Stage::Whole && space != kNoWorkingSpace) {
        return {nullptr, &row_at(spec::kWorkingSpaces, space)};
    }
    if (const int display = parameters.choice("display", time); display != spec::kFromHostIndex) {
        return {&row_at(spec::kDisplays, display)};
    }
    const Encoding named = encoding_named(colourspace);
    if (stage != Stage::Whole && named.space != nullptr) {
        throw std::invalid_argument(std::string("the host says that the clip is ") + named.label() +
                                    ". In this stage, choose the Display in the set's text.");
    }
    return named;
}

}  // namespace

bool operator==(const Intake& first, const Intake& second) {
    return std::tie(first.extent, first.matte, first.matte_aspect, first.alpha) ==
           std::tie(second.extent, second.matte, second.matte_aspect, second.alpha);
}

Settings Request::framed(const Shape& shape) const {
    return screenmatch::framed(unframed, source, target, shape.aspect, shape.active_share);
}

MatteLevels Request::levels() const {
    if (encoding.space != nullptr) {
        return {encoding.space->black, encoding.space->bright};
    }
    if (stage != Stage::Between) {
        return matte_levels(unframed.display);
    }
    // The input is responses, in which a display's black level would be a dark grey.
    const MatteLevels light = matte_levels({Transfer::Linear});
    const auto response = [&](double level) {
        const double pivot = fixed_pivot(unframed).value_or(unframed.pivot);
        return 1 / (1 + std::pow(pivot / level, step(unframed).n_a));
    };
    return {response(light.black), response(light.bright)};
}

bool Request::changes_nothing() const {
    Settings settings = unframed;
    if (std::tie(source.shape, source.turns) != std::tie(target.shape, target.turns)) {
        settings.target_angle = settings.source_angle / 2;  // as some picture may have them
    }
    return is_identity(settings) && comparison.view != View::Difference;
}

Request read_request(const Parameters& parameters, double time, std::string_view colourspace) {
    Request request;
    const ModelFile file = read_chosen_model(parameters, time);
    request.source = read_screen(parameters, "source", time);
    request.target = read_screen(parameters, "target", time);
    const auto framing = parameters.choice<spec::FramingChoice>("framing", time);
    if (framing == spec::FramingChoice::Height ||
        (framing == spec::FramingChoice::Auto && file.format == 1)) {
        request.source = {request.source.angle};
        request.target = {request.target.angle};
    }
    request.stage = kEngineStages.at(parameters.choice("stage", time));
    request.encoding = read_encoding(parameters, time, colourspace, request.stage);

    Settings& settings = request.unframed;
    settings.model = file.model;
    settings.source_angle = request.source.angle;
    settings.target_angle = request.target.angle;
    settings.strength = parameters.number("strength", time);
    settings.lightness = parameters.number("lightness", time);
    settings.colour = parameters.number("colour", time);
    settings.tone = parameters.number("tone", time);
    if (request.encoding.space != nullptr) {
        settings.working_space = working_space_of(*request.encoding.space);
    } else {
        settings.display = settings.out_display = display_of(*request.encoding.display);
    }
    settings.peak = parameters.number("peak", time);
    settings.pivot_mode = parameters.choice<PivotMode>("pivotMode", time);
    settings.pivot = parameters.number("pivot", time);
    settings.protect = request.stage == Stage::Between || parameters.choice<bool>("protect", time);
    check(settings);  // the engine checks the model, which is slow, when that changes
    if (request.stage == Stage::Between && !fixed_pivot(settings)) {
        throw std::invalid_argument(
            "a set's LUTs have their pivot baked in. Set Pivot to Fixed, and Pivot level to the "
            "one in the set's text.");
    }

    request.invert_mask = parameters.choice<bool>("invertMask", time);
    request.comparison = {parameters.choice<View>("view", time),
                          parameters.number("splitPosition", time),
                          parameters.number("differenceGain", time)};
    request.intake = {parameters.choice<Extent>("extent", time),
                      parameters.choice<spec::MatteChoice>("matte", time),
                      parameters.number("matteAspect", time),
                      parameters.choice<Alpha>("alpha", time)};
    return request;
}

}  // namespace screenmatch::plugin

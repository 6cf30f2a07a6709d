#include "controls/relevance.hpp"

#include <string>

#include "controls/constants.hpp"
#include "controls/menus.hpp"
#include "screenmatch/view.hpp"

namespace screenmatch::plugin {

void show_relevant(Parameters& parameters, double time) {
    const auto is = [&](const std::string& menu, auto entry) {
        return parameters.choice<decltype(entry)>(menu, time) == entry;
    };
    for (const std::string menu : {"source", "target"}) {
        parameters.reveal(menu + "Angle", is(menu, spec::kCustomAngleIndex));
        for (const char* measure : {"Diagonal", "Distance", "Shape"}) {
            parameters.reveal(menu + measure, is(menu, spec::kDiagonalIndex));
        }
    }
    const Stage stage = kEngineStages.at(parameters.choice("stage", time));
    const bool whole = stage == Stage::Whole;
    const bool sees_light = stage != Stage::Spatial;
    const bool has_display = !whole || is("workingSpace", kNoWorkingSpace);
    const int display = parameters.choice("display", time);
    const bool may_be_pq = display == spec::kFromHostIndex ||
                           row_at(spec::kDisplays, display).transfer == spec::Transfer::Pq;
    parameters.enable("display", has_display);
    parameters.enable("workingSpace", whole);
    parameters.reveal("peak", sees_light && has_display && may_be_pq);
    parameters.reveal("splitPosition", is("view", View::Split));
    parameters.reveal("differenceGain", is("view", View::Difference));
    parameters.enable("matteAspect", is("matte", spec::MatteChoice::AspectRatio));
    parameters.enable("tone", sees_light);
    parameters.enable("pivotMode", sees_light);
    parameters.enable("pivot", sees_light && is("pivotMode", PivotMode::Fixed));
    parameters.enable("measurePivot", whole);
    parameters.enable("protect", whole && has_display);
    const bool loaded = is("model", kLoadedModel);
    for (const Control& control : controls()) {
        if (control.group == kLoadedGroup || control.kind == Kind::Text) {
            parameters.enable(control.name, loaded);
        }
    }
}

}  // namespace screenmatch::plugin

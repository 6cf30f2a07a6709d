#include "controls/colourspaces.hpp"

#include <algorithm>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <utility>

#include "model/text.hpp"

namespace screenmatch::plugin {
namespace {

constexpr auto kSomeSdr = "ofx_display_sdr";

// The names of OpenFX's native config, with ours.
constexpr std::pair<const char*, std::string_view> kNativeNames[] = {
    {"rec1886_rec709_display", "rec709"},
    {"g24_rec709_tx", "rec709"},
    {"camera_rec709", "rec709"},  // video, which is shown as it is
    {kSomeSdr, "rec709"},
    {"g22_rec709_tx", "gamma22"},
    {"srgb_display", "srgb"},
    {"srgb_tx", "srgb"},
    {"displayp3_display", "display-p3"},
    {"srgb_encoded_p3d65_tx", "display-p3"},
    {"p3d65_display", "p3-d65"},
    {"p3_dci_display", "p3-dci"},
    {"rec1886_rec2020_display", "rec2020"},
    {"rec2100_pq_display", "rec2100-pq"},
    {"st2084_p3d65_display", "p3-d65-pq"},
    {"rec2100_hlg_display", "rec2100-hlg"},
};

// That config's log and scene-linear spaces and roles all have one of these in their names.
const char* scene_encoding(const std::string& folded) {
    const auto has = [&](std::initializer_list<const char*> parts) {
        return std::any_of(parts.begin(), parts.end(), [&](const char* part) {
            return folded.find(part) != std::string::npos;
        });
    };
    if (has({"log", "acescc", "adx", "bmdfilm", "intermediate", "colortiming"})) {
        return "log";
    }
    const bool linear = folded.rfind("lin", 0) == 0 || has({"scenelinear", "aces"});
    return linear ? "scene-linear" : nullptr;
}

}  // namespace

ChosenDisplay display_named(std::string_view colourspace) {
    if (colourspace.empty()) {
        throw std::invalid_argument(
            "this host does not name the clip's colourspace. Choose the Display yourself.");
    }
    const std::string folded = fold(colourspace);
    std::string_view ours;
    for (const auto& [theirs, name] : kNativeNames) {
        ours = folded == fold(theirs) ? name : ours;
    }
    for (const spec::DisplayRow& row : spec::kDisplays) {
        if (ours == row.name || colourspace == row.interop_id) {
            return {&row, colourspace == kSomeSdr};
        }
    }
    const std::string start =
        "the host says that the clip is " + shown(colourspace) + ", which is ";
    if (const char* encoding = scene_encoding(folded)) {
        throw std::invalid_argument(start + encoding +
                                    ". Put the node after the display transform; if it is there "
                                    "already, choose the Display yourself.");
    }
    throw std::invalid_argument(start + "no display in the menu. Choose the Display yourself.");
}

}  // namespace screenmatch::plugin

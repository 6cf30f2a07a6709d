#include "controls/colourspaces.hpp"

#include <stdexcept>
#include <string>
#include <utility>

#include "controls/menus.hpp"
#include "model/text.hpp"

namespace screenmatch::plugin {
namespace {

constexpr auto kSomeSdr = "ofx_display_sdr";

// The names, aliases and roles of OpenFX's native config that the rows of spec.hpp lack, with our
// names. Case and punctuation do not count.
constexpr std::pair<const char*, std::string_view> kNativeNames[] = {
    {kSomeSdr, "rec709"},
    {"rec1886_rec709_display", "rec709"},
    {"rec709_display", "rec709"},
    {"g24_rec709", "rec709"},
    {"g24_rec709_tx", "rec709"},
    {"Gamma 2.4 Rec.709 - Texture", "rec709"},
    {"Utility - Rec.709 - Display", "rec709"},
    {"camera_rec709", "rec709"},  // video, which is shown as it is
    {"rec709_camera", "rec709"},
    {"Utility - Rec.709 - Camera", "rec709"},
    {"g22_rec709", "gamma22"},
    {"g22_rec709_tx", "gamma22"},
    {"Gamma 2.2 Rec.709 - Texture", "gamma22"},
    {"Utility - Gamma 2.2 - Rec.709 - Texture", "gamma22"},
    {"srgb_display", "srgb"},
    {"srgb_tx", "srgb"},
    {"srgb_texture", "srgb"},
    {"Utility - sRGB - Texture", "srgb"},
    {"Input - Generic - sRGB - Texture", "srgb"},
    {"color_picking", "srgb"},
    {"texture_paint", "srgb"},
    {"displayp3_display", "display-p3"},
    {"srgb_p3d65", "display-p3"},
    {"srgb_displayp3", "display-p3"},
    {"srgb_encoded_p3d65_tx", "display-p3"},
    {"sRGB Encoded P3-D65 - Texture", "display-p3"},
    {"p3d65_display", "p3-d65"},
    {"p3_dci_display", "p3-dci"},
    {"rec1886_rec2020_display", "rec2020"},
    {"rec2100_pq_display", "rec2100-pq"},
    {"st2084_p3d65_display", "p3-d65-pq"},
    {"rec2100_hlg_display", "rec2100-hlg"},
    {"aces_interchange", "aces2065-1"},
    {"scene_linear", "acescg"},
    {"color_timing", "acescct"},
    {"compositing_log", "acescct"},
    {"matte_paint", "acescct"},
};

}  // namespace

Encoding find_encoding(std::string_view colourspace) {
    const std::string folded = fold(colourspace);
    std::string_view ours;
    for (const auto& [theirs, name] : kNativeNames) {
        ours = folded == fold(theirs) ? name : ours;
    }
    for (const spec::DisplayRow& row : spec::kDisplays) {
        if (ours == row.name || folded == fold(row.interop_id)) {
            return {&row, nullptr, colourspace == kSomeSdr};
        }
    }
    for (const auto& [name, index] : spec::kWorkingSpaceSpellings) {
        if (ours == name || folded == fold(name)) {
            return {nullptr, &row_at(spec::kWorkingSpaces, index)};
        }
    }
    return {};
}

Encoding encoding_named(std::string_view colourspace) {
    if (const Encoding found = find_encoding(colourspace);
        found.display != nullptr || found.space != nullptr) {
        return found;
    }
    if (colourspace.empty()) {
        throw std::invalid_argument(
            "this host does not name the clip's colourspace. Choose the Display or the Working "
            "space yourself.");
    }
    throw std::invalid_argument(
        "the host says that the clip is " + shown(colourspace) +
        ", which is no display or working space in the menus. Convert it to one before this node; "
        "if that is done already, choose the Display or the Working space yourself.");
}

}  // namespace screenmatch::plugin

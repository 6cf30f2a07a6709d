#include "controls/status.hpp"

#include <cmath>

namespace screenmatch::plugin {
namespace {

constexpr double kSlightStep = 0.1;

// With a point, whatever locale the host has set.
std::string degrees(double angle) {
    const long hundredths = std::lround(angle * 100);
    return std::to_string(hundredths / 100) + '.' +
           std::to_string(100 + hundredths % 100).substr(1) + "°";
}

const char* why_so_little(const Settings& settings) {
    if (settings.source_angle == settings.target_angle) {
        return " Nothing changes: the angles are equal.";
    }
    if (is_identity(settings)) {
        return settings.strength == 0 ? " Nothing changes: Strength is 0."
                                      : " Nothing changes: the trims are 0.";
    }
    return largest_step(settings) < kSlightStep
               ? " Very little changes: the angles are close, or the strength is low."
               : "";
}

}  // namespace

std::string summary(const Names& names, double source_angle, double target_angle) {
    return names.source + ' ' + degrees(source_angle) + " to " + names.target + ' ' +
           degrees(target_angle) + ", " + names.display + ", " + names.model + '.';
}

Message warning_for(const Request& request, const Findings& findings) {
    if (findings.hidden_by_alpha) {
        return {Level::Warning,
                "nothing changes, as the alpha is empty and Alpha is Premultiplied. Set it to "
                "Straight."};
    }
    if (request.encoding.assumed) {
        return {Level::Warning,
                "the host says only that the clip is SDR, so Rec.709 is assumed. Choose the "
                "Display yourself if it is another."};
    }
    if (largest_step(request.framed(findings.shape)) > 1 + 1e-9) {
        return {Level::Warning,
                "these screens and this strength go beyond the step that the model was fitted to: "
                "an extrapolation that no observer has tested."};
    }
    return {};
}

std::string status_of(const Names& names, const Request& request, const Findings& findings) {
    const Settings settings = request.framed(findings.shape);
    std::string text = summary(names, settings.source_angle, settings.target_angle);
    text += why_so_little(settings);
    if (findings.bars_unknown && request.depends_on_shape()) {
        text += " Any bars are not counted yet: press Check this frame.";
    }
    if (request.comparison.view != View::Result) {
        text += " Set View to Result before you deliver.";
    }
    return text;
}

}  // namespace screenmatch::plugin

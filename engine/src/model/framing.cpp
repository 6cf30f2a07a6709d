#include "screenmatch/framing.hpp"

#include <algorithm>
#include <cmath>

#include "model/numbers.hpp"

namespace screenmatch {
namespace {

// The fitted frame's height, in heights of the screen as it usually stands.
double fitted_height(const Screen& screen, double frame_aspect) {
    const double unturned = std::min(1.0, screen.shape / frame_aspect);
    return screen.turns ? std::max(unturned, std::min(screen.shape, 1 / frame_aspect)) : unturned;
}

}  // namespace

double framed_angle(const Screen& screen, double frame_aspect, double active_share) {
    if (screen.shape <= 0) {
        return screen.angle;
    }
    const double ratio =
        active_share * fitted_height(screen, frame_aspect) / fitted_height(screen, spec::kWide);
    if (std::abs(ratio - 1) < 1e-9) {
        return screen.angle;
    }
    const double angle = std::atan(ratio * std::tan(screen.angle * kPi / 360)) * 360 / kPi;
    return std::clamp(angle, spec::kAngles.low, spec::kAngles.high);
}

Settings framed(Settings settings, const Screen& source, const Screen& target, double frame_aspect,
                double active_share) {
    settings.source_angle = framed_angle(source, frame_aspect, active_share);
    settings.target_angle = framed_angle(target, frame_aspect, active_share);
    const double largest = largest_step(settings);
    if ((source.shape > 0 || target.shape > 0) && largest > spec::kMaxStep) {
        const double ratio = settings.target_angle / settings.source_angle;
        settings.target_angle = settings.source_angle * std::pow(ratio, spec::kMaxStep / largest);
    }
    return settings;
}

}  // namespace screenmatch

// What few tiles need. This file is compiled once for each instruction set.
#include "pixel/source_tile.hpp"

#include "pixel/mask.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// A power, mirrored below 0. `to` may be `from`.
void signed_power(const FinePower& power, int n, const Tile& from, Tile& to) {
    if (kLanes == 16 && !needs_log(power)) {
        for (int v = 0; v < n; ++v) {
            to[v] = each(
                [&](int i) { return with_sign(evaluate(power, abs(from[v].c[i])), from[v].c[i]); });
        }
        return;
    }
    // As `evaluate_by_log`, in two loops that are each short enough to overlap their turns.
    Tile logs;
    for (int v = 0; v < n; ++v) {
        logs[v] = each([&](int i) { return evaluate(power.log, abs(from[v].c[i])); });
    }
    const Exp2 fraction = power.exp2;
    for (int v = 0; v < n; ++v) {
        to[v] = each([&](int i) {
            const Vec x = from[v].c[i];
            return with_sign(x != 0 ? exp2(fraction, logs[v].c[i]) : Vec{}, x);
        });
    }
}

}  // namespace

template <typename Function>
SCREENMATCH_INLINE void SourceTile::rewrite(const Function& function) {
    const Tile& from = values();
    for (int v = 0, n = vectors(); v < n; ++v) {
        values_[v] = each([&](int i) { return function(v, from[v].c[i]); });
    }
    rewritten_ = true;
}

// Each kind of trouble has a loop of its own, so that a tile pays only for what it has.
void SourceTile::set_aside(const Pass& pass, bool in_range) {
    const PixelPlan& plan = *pass.pixel;
    const int n = vectors();
    if (divided_) {
        rewrite([&](int v, Vec value) { return value / alpha_[v]; });
    }
    Ints bad{};
    const bool floats = pass.source.depth == Depth::Half || pass.source.depth == Depth::Float;
    for (int v = 0; ((floats && !in_range) || divided_) && v < n; ++v) {
        // Zero times a NaN or an infinity is NaN.
        const auto& [red, green, blue] = values()[v].c;
        probe_[v] = red * 0 + green * 0 + blue * 0 + (divided_ ? alpha_[v] * 0 : Vec{});
        bad |= probe_[v] != 0;
    }
    spoilt_ = any(bad);
    if (spoilt_) {
        rewrite([&](int v, Vec value) { return probe_[v] == 0 ? value : Vec{}; });
    }
    if (plan.display.stand_in) {
        to_view(plan.scene, n, values(), scene_, clamped_);
        // The zeros that fill the last vector are not black on every curve, and a pivot sees them.
        for (int pixel = count_; pixel < n * kLanes; ++pixel) {
            // NOLINTNEXTLINE(*ArrayBound): a tile has a vector at least
            for (Vec& channel : clamped_[n - 1].c) {
                channel[lane_of(pixel % kLanes)] = 0;
            }
        }
        return;
    }
    if (linear_) {
        signed_power(plan.display.backward, n, values(), values_);
        rewritten_ = true;
    }
    if (pass.responses) {
        decode(plan, plan.source, {kMaxCone, kMaxCone, kMaxCone}, n, values(), values_);
        rewritten_ = true;
    }
    const Tile& all = values();
    const float top = top_;
    for (int v = 0; v < n; ++v) {
        clamped_[v] = each([&](int i) { return clamp(all[v].c[i], 0, top); });
    }
}

// A value that did not move, and any pixel that is bad, goes back exactly as it came.
void SourceTile::put_back(const Pass& pass, Tile& result, bool same_meaning) const {
    const PixelPlan& plan = *pass.pixel;
    const int n = vectors();
    Tile encoded;
    if (pass.responses) {
        for (int v = 0; v < n; ++v) {
            result[v] = each([&](int i) { return clamp(result[v].c[i], 0, plan.top); });
        }
        encode(plan, plan.target, n, result, encoded);
    } else if (gives_light(pass)) {
        signed_power(plan.out_display.forward, n, result, encoded);
    }
    const Tile& from = pass.responses || gives_light(pass) ? encoded : result;
    const Tile& before = values();
    const bool divided = divided_;
    for (int v = 0; v < n; ++v) {
        const Vec alpha = divided ? alpha_[v] : splat(1);
        result[v] = each([&](int i) {
            const Vec value = from[v].c[i] * alpha;
            return same_meaning ? (result[v].c[i] == before[v].c[i] ? stored_[v].c[i] : value)
                                : value;
        });
    }
    for (int v = 0; rewritten_ && spoilt_ && v < n; ++v) {
        result[v] = each([&](int i) { return probe_[v] == 0 ? result[v].c[i] : stored_[v].c[i]; });
    }
}

void SourceTile::apply_mask(const Pass& pass, int x, int y, Tile& result, bool same_meaning) const {
    if (same_meaning) {
        return mix(pass.mask, x, y, count_, stored_, result);
    }
    Tile unchanged;
    std::memcpy(unchanged, values(), vectors() * sizeof(Colour));
    if (pass.pixel->converts) {
        convert(*pass.pixel, vectors(), unchanged);
    }
    put_back(pass, unchanged, false);
    mix(pass.mask, x, y, count_, unchanged, result);
}

}  // namespace screenmatch::SCREENMATCH_TARGET

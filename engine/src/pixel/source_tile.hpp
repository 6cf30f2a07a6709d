// Brings a tile of pixels into the range that the steps work on, and puts back afterwards what
// was set aside: values out of range, NaNs and infinities, premultiplication and linear light.
#pragma once

#include "pixel/steps.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// A power, mirrored below 0. `to` may be `from`.
inline void signed_power(const FinePower& power, int n, const Tile& from, Tile& to) {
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

// Its arrays are left uninitialised on purpose: `read` fills the part that is used.
class SourceTile {  // NOLINT(*-member-init)
  public:
    template <typename Fetching = NothingAhead>
    SCREENMATCH_INLINE void read(const Pass& pass, int x, int y, int count, Fetching ahead = {}) {
        const PixelPlan& plan = *pass.pixel;
        const Operation operation = pass.operation;
        const bool takes_code = operation != Operation::Spatial && operation != Operation::Decode;
        top_ = takes_code && operation != Operation::Convert ? plan.top : 1;
        count_ = count;
        linear_ = takes_code && plan.display.transfer == Transfer::Linear;
        const bool in_range = read_tile(pass.source, x, y, count, top_, stored_, alpha_, ahead);
        divided_ = pass.premultiplied && !opaque();
        // Most tiles have nothing to set aside.
        plain_ = in_range && !linear_ && !divided_;
        rewritten_ = false;
        if (!plain_) {
            set_aside(plan);
        }
    }

    [[nodiscard]] int vectors() const { return vectors_for(count_); }

    // Whether nothing was set aside.
    [[nodiscard]] bool plain() const { return plain_; }

    [[nodiscard]] const Plane& alpha() const { return alpha_; }

    // From 0 to the top, with bad pixels black.
    [[nodiscard]] const Tile& clamped() const { return plain_ ? stored_ : clamped_; }

    // Finite, but not clamped.
    [[nodiscard]] const Tile& values() const { return rewritten_ ? values_ : stored_; }

    // Adds back what clamping took off.
    void add_excess(Tile& result, bool negatives_unmoved = false) const {
        if (plain_) {
            return;
        }
        const Tile& all = values();
        for (int v = 0, n = vectors(); v < n; ++v) {
            result[v] = each([&](int i) {
                const Vec value = all[v].c[i];
                const Vec total = result[v].c[i] + (value - clamped_[v].c[i]);
                return result[v].c[i] == clamped_[v].c[i] ? value : total;
            });
        }
        for (int v = 0; negatives_unmoved && v < vectors(); ++v) {
            result[v] = each([&](int i) { return all[v].c[i] < 0 ? all[v].c[i] : result[v].c[i]; });
        }
    }

    // Writes `result`, whose values mean what those read did if `same_meaning`.
    SCREENMATCH_INLINE void write(const Pass& pass, int x, int y, Tile& result,
                                  bool same_meaning) const {
        const DisplayPlan& display = pass.pixel->out_display;
        const bool gives_code =
            pass.operation != Operation::Spatial && pass.operation != Operation::Encode;
        const bool linear = gives_code && display.transfer == Transfer::Linear;
        if (rewritten_ || linear) {
            put_back(linear ? &display.forward : nullptr, result, same_meaning);
        }
        write_tile(pass.target, x - pass.target_x, y - pass.target_y, count_, result, alpha_);
    }

    // Writes the result of step 9, on the output display.
    SCREENMATCH_INLINE void finish(const Pass& pass, int x, int y, Tile& result) const {
        add_excess(result);
        if (pass.pixel->converts) {
            convert(*pass.pixel, vectors(), result);
        }
        write(pass, x, y, result, !pass.pixel->converts);
    }

  private:
    [[nodiscard]] bool opaque() const {
        Ints other{};
        for (int v = 0; v < vectors(); ++v) {
            other |= alpha_[v] != 1;
        }
        return !any(other);
    }

    // Each kind of trouble has a loop of its own, so that a tile pays only for what it has.
    void set_aside(const PixelPlan& plan) {
        const int n = vectors();
        if (divided_) {
            rewrite([&](int v, Vec value) { return value / alpha_[v]; });
        }
        Ints bad{};
        for (int v = 0; v < n; ++v) {
            // Zero times a NaN or an infinity is NaN.
            const auto& [red, green, blue] = values()[v].c;
            probe_[v] = red * 0 + green * 0 + blue * 0 + (divided_ ? alpha_[v] * 0 : Vec{});
            bad |= probe_[v] != 0;
        }
        spoilt_ = any(bad);
        if (spoilt_) {
            rewrite([&](int v, Vec value) { return probe_[v] == 0 ? value : Vec{}; });
        }
        if (linear_) {
            signed_power(plan.display.backward, n, values(), values_);
            rewritten_ = true;
        }
        const Tile& all = values();
        const float top = top_;
        for (int v = 0; v < n; ++v) {
            clamped_[v] = each([&](int i) { return clamp(all[v].c[i], 0, top); });
        }
    }

    template <typename Function>
    SCREENMATCH_INLINE void rewrite(const Function& function) {
        const Tile& from = values();
        for (int v = 0, n = vectors(); v < n; ++v) {
            values_[v] = each([&](int i) { return function(v, from[v].c[i]); });
        }
        rewritten_ = true;
    }

    // A value that did not move, and any pixel that is bad, goes back exactly as it came.
    void put_back(const FinePower* to_linear, Tile& result, bool same_meaning) const {
        const int n = vectors();
        Tile light;
        if (to_linear != nullptr) {
            signed_power(*to_linear, n, result, light);
        }
        const Tile& from = to_linear != nullptr ? light : result;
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
            result[v] =
                each([&](int i) { return probe_[v] == 0 ? result[v].c[i] : stored_[v].c[i]; });
        }
    }

    Tile stored_;
    Plane alpha_;
    Tile values_;
    Tile clamped_;
    Plane probe_;  // 0, or NaN for a bad pixel
    float top_ = 1;
    int count_ = 0;
    bool linear_ = false;
    bool divided_ = false;
    bool plain_ = true;
    bool rewritten_ = false;  // whether `values_` holds the values, or `stored_` does
    bool spoilt_ = false;     // whether any pixel is bad
};

SCREENMATCH_INLINE void to_cones(const PixelPlan& plan, const SourceTile& source, Tile& cone,
                                 Ahead ahead) {
    to_light(plan.display, plan.display.forward, plan.to_cones, source.vectors(), source.clamped(),
             cone, ahead);
}

}  // namespace screenmatch::SCREENMATCH_TARGET

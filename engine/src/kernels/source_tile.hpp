// Brings a tile of pixels into the range that the steps work on, and puts back afterwards what
// was set aside: values out of range, NaNs and infinities, premultiplication and linear light.
#pragma once

#include "steps.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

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
        if (!plain_) {
            set_aside(plan);
        }
    }

    [[nodiscard]] int vectors() const { return vectors_for(count_); }

    // From 0 to the top, with bad pixels black.
    [[nodiscard]] const Tile& clamped() const { return plain_ ? stored_ : clamped_; }

    // Finite, but not clamped.
    [[nodiscard]] const Tile& values() const { return plain_ ? stored_ : values_; }

    // Adds back what clamping took off.
    void add_excess(Tile& result, bool negatives_unmoved = false) const {
        for (int v = 0; !plain_ && v < vectors(); ++v) {
            result[v] = each([&](int i) {
                const Vec value = values_[v].c[i];
                const Vec total = result[v].c[i] + (value - clamped_[v].c[i]);
                const Vec kept = result[v].c[i] == clamped_[v].c[i] ? value : total;
                return negatives_unmoved ? (value < 0 ? value : kept) : kept;
            });
        }
    }

    // Writes `result`, whose values mean what those read did if `same_meaning`.
    SCREENMATCH_INLINE void write(const Pass& pass, int x, int y, Tile& result,
                                  bool same_meaning) const {
        const DisplayPlan& display = pass.pixel->out_display;
        const bool gives_code =
            pass.operation != Operation::Spatial && pass.operation != Operation::Encode;
        const bool linear = gives_code && display.transfer == Transfer::Linear;
        if (!plain_ || linear) {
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

    void set_aside(const PixelPlan& plan) {
        for (int v = 0; v < vectors(); ++v) {
            const Vec alpha = divided_ ? alpha_[v] : splat(1);
            const Colour value =
                divided_ ? each([&](int i) { return stored_[v].c[i] / alpha; }) : stored_[v];
            // Zero times a NaN or an infinity is NaN.
            probe_[v] = value.c[0] * 0 + value.c[1] * 0 + value.c[2] * 0 + alpha * 0;
            values_[v] = each([&](int i) {
                const Vec finite = probe_[v] == 0 ? value.c[i] : Vec{};
                return linear_ ? with_sign(evaluate(plan.display.backward, abs(finite)), finite)
                               : finite;
            });
            clamped_[v] = each([&](int i) { return clamp(values_[v].c[i], 0, top_); });
        }
    }

    // A value that did not move, and any pixel that is bad, goes back exactly as it came.
    void put_back(const FinePower* to_linear, Tile& result, bool same_meaning) const {
        for (int v = 0; v < vectors(); ++v) {
            result[v] = each([&](int i) {
                const Vec code = result[v].c[i];
                Vec value =
                    to_linear != nullptr ? with_sign(evaluate(*to_linear, abs(code)), code) : code;
                if (plain_) {
                    return value;
                }
                value = divided_ ? value * alpha_[v] : value;
                if (same_meaning) {
                    value = code == values_[v].c[i] ? stored_[v].c[i] : value;
                }
                return probe_[v] == 0 ? value : stored_[v].c[i];
            });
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
};

}  // namespace screenmatch::SCREENMATCH_TARGET

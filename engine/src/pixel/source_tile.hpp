// Brings a tile of pixels into the range that the steps work on, and puts back afterwards what
// was set aside: values out of range, NaNs and infinities, premultiplication, linear light,
// responses, and a working space.
#pragma once

#include "pixel/scene.hpp"
#include "pixel/steps.hpp"
#include "planar/tiles.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// For planes, which have no alpha.
SCREENMATCH_INLINE void make_opaque(const Pass& pass, int count, Plane& alpha) {
    for (int v = 0; pass.target.channels == 4 && v < vectors_for(count); ++v) {
        alpha[v] = splat(1);
    }
}

// As `read_tile`, for a source of either kind.
template <typename Fetching = NothingAhead>
SCREENMATCH_INLINE bool read_pixels(const Pass& pass, int x, int y, int count, float top,
                                    Tile& colour, Plane& alpha, Fetching ahead = {}) {
    if (pass.source.ycbcr == nullptr) {
        return read_tile(pass.source, x, y, count, top, colour, alpha, ahead);
    }
    make_opaque(pass, count, alpha);
    return read_planar(pass, x, y, count, top, colour);
}

// To the target's pixels for the source's from (x, y) on.
SCREENMATCH_INLINE void write_pixels(const Pass& pass, int x, int y, int count, const Tile& colour,
                                     const Plane& alpha) {
    if (pass.target.ycbcr == nullptr) {
        return write_tile(pass.target, x - pass.target_x, y - pass.target_y, count, colour, alpha);
    }
    write_planar(pass, x - pass.target_x, y - pass.target_y, count, colour);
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
        rewritten_ = false;
        // A batch may run one vector past the last.
        if (const int n = vectors(); n > 0 && n % 2 != 0) {
            stored_[n] = values_[n] = clamped_[n] = {};
        }
        const bool codes = !linear_ && !pass.responses && !plan.display.stand_in;
        if (codes && pass.source.ycbcr != nullptr &&
            read_pairs(pass, x, y, count, top_, &stored_, clamped_)) {
            plain_ = false;
            return make_opaque(pass, count, alpha_);
        }
        const float top = plan.display.stand_in ? kMaxCone : top_;
        const bool in_range = read_pixels(pass, x, y, count, top, stored_, alpha_, ahead);
        divided_ = pass.premultiplied && !opaque();
        // Most tiles have nothing to set aside.
        plain_ = in_range && codes && !divided_;
        if (!plain_) {
            set_aside(pass, in_range);
        }
    }

    [[nodiscard]] int vectors() const { return vectors_for(count_); }

    // Whether nothing was set aside.
    [[nodiscard]] bool plain() const { return plain_; }

    // Whether more was done than to clamp.
    [[nodiscard]] bool rewritten() const { return rewritten_; }

    [[nodiscard]] const Plane& alpha() const { return alpha_; }

    // From 0 to the top, with bad pixels black. For a working space it is the view's light.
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
        if (rewritten_ || gives_light(pass)) {
            put_back(pass, result, same_meaning);
        }
        if (pass.masked) {
            apply_mask(pass, x, y, result, same_meaning);
        }
        write_pixels(pass, x, y, count_, result, alpha_);
    }

    // Writes the result of step 9, with the excess added, on the output display.
    SCREENMATCH_INLINE void finish(const Pass& pass, int x, int y, Tile& result) const {
        if (pass.pixel->converts) {
            convert(*pass.pixel, vectors(), result);
        }
        write(pass, x, y, result, !pass.pixel->converts && !pass.responses);
    }

    // Writes a working space's values, given the change of the view's light before the fade, which
    // it spoils.
    SCREENMATCH_INLINE void finish_scene(const Pass& pass, int x, int y, Tile& change,
                                         Ahead ahead) const {
        from_view(pass.pixel->scene, vectors(), values(), scene_, clamped_, change, ahead);
        write(pass, x, y, change, true);
    }

  private:
    static bool gives_light(const Pass& pass) {
        return pass.operation != Operation::Spatial && pass.operation != Operation::Encode &&
               pass.pixel->out_display.transfer == Transfer::Linear;
    }

    [[nodiscard]] bool opaque() const {
        Ints other{};
        for (int v = 0; v < vectors(); ++v) {
            other |= alpha_[v] != 1;
        }
        return !any(other);
    }

    void set_aside(const Pass& pass, bool in_range);
    template <typename Function>
    void rewrite(const Function& function);
    void put_back(const Pass& pass, Tile& result, bool same_meaning) const;
    void apply_mask(const Pass& pass, int x, int y, Tile& result, bool same_meaning) const;

    Tile stored_;
    Plane alpha_;
    Tile values_;
    Tile clamped_;
    SceneTile scene_;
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

// Plans the reduced grid on which the filter runs.
//
// gain - gain(infinity) dies away above some frequency, so the picture is reduced with cubic
// B-splines to a grid that just holds that band, filtered there with the splines' response divided
// out, and interpolated back. An axis with too few pixels to reduce is transformed as it is.
#pragma once

#include <vector>

#include "dct/interface.hpp"
#include "dct/tables.hpp"
#include "model/gains.hpp"

namespace screenmatch {

class AxisTables {
  public:
    // `degrees` is the axis's extent on the model's source screen.
    // The plan points into this object, until the next call.
    AxisPlan plan(int pixels, int points, double degrees, const Gains& gains, int lanes);

    [[nodiscard]] std::size_t bytes() const;

  private:
    void plan_resampling(int pixels, int points, int lanes);

    AxisPlan plan_{};
    DctTables dct_;
    std::vector<Taps> taps_;
    std::vector<int> start_;
    std::vector<float> scale_;
    std::vector<float> gaussians_;
};

class GridTables {
  public:
    // The plan points into this object, until the next call.
    GridPlan plan(const Settings& settings, int width, int height, double pixel_aspect, int lanes);

    [[nodiscard]] std::size_t bytes() const { return x_.bytes() + y_.bytes(); }

  private:
    AxisTables x_;
    AxisTables y_;
};

}  // namespace screenmatch

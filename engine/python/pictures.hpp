// NumPy's arrays, and screenmatch.method.planar's pictures, as the engine's images.
#pragma once

#include <pybind11/numpy.h>

#include <vector>

#include "screenmatch/image.hpp"

namespace screenmatch {

// Keeps the memory alive. Throws std::invalid_argument at a layout that the engine does not take.
class Picture {
  public:
    // From rows of packed pixels, rows of single samples, or a Planar.
    explicit Picture(const pybind11::object& from);
    Picture(const Picture&) = delete;
    Picture& operator=(const Picture&) = delete;
    Picture(Picture&&) = delete;
    Picture& operator=(Picture&&) = delete;
    ~Picture() = default;

    [[nodiscard]] const Image& image() const { return image_; }

    // The same, and throws unless it can be written.
    [[nodiscard]] const Image& target() const;

  private:
    Image hold(const pybind11::array& array);

    std::vector<pybind11::array> arrays_;
    Ycbcr ycbcr_;
    Image image_;
};

}  // namespace screenmatch

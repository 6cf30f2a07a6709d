#include "pictures.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace py = pybind11;

namespace screenmatch {
namespace {

Depth depth_of(const py::array& array) {
    switch (array.dtype().char_()) {
        case 'B':
            return Depth::Byte;
        case 'H':
            return Depth::Short;
        case 'e':
            return Depth::Half;
        case 'f':
            return Depth::Float;
        default:
            throw std::invalid_argument("the engine takes uint8, uint16, float16 and float32.");
    }
}

}  // namespace

Picture::Picture(const py::object& from) {
    if (py::isinstance<py::array>(from)) {
        image_ = hold(from);
        return;
    }
    const auto planes = from.attr("planes").cast<std::array<py::array, 3>>();
    image_ = hold(planes[0]);
    image_.ycbcr = &ycbcr_;
    const std::array chroma{hold(planes[1]), hold(planes[2])};
    ycbcr_.width = chroma[0].width;
    ycbcr_.height = chroma[0].height;
    for (int i = 0; i < 2; ++i) {
        if (chroma[i].width != ycbcr_.width || chroma[i].height != ycbcr_.height ||
            chroma[i].depth != image_.depth || chroma[i].channels != 1) {
            throw std::invalid_argument("the planes of chroma do not suit the plane of luma.");
        }
        ycbcr_.chroma[i] = chroma[i].data;
        ycbcr_.row_bytes[i] = chroma[i].row_bytes;
    }
    ycbcr_.halved_across = ycbcr_.width < image_.width;
    ycbcr_.halved_down = ycbcr_.height < image_.height;
    std::tie(ycbcr_.centred_across, ycbcr_.centred_down) =
        from.attr("centred").cast<std::pair<bool, bool>>();
    std::tie(ycbcr_.kr, ycbcr_.kb) = from.attr("weights").cast<std::pair<double, double>>();
    ycbcr_.reversible = from.attr("reversible").cast<bool>();
    ycbcr_.dither = from.attr("dither").cast<bool>();
    ycbcr_.full_range = from.attr("full_range").cast<bool>();
    ycbcr_.bits = from.attr("bits").cast<int>();
}

const Image& Picture::target() const {
    if (!std::all_of(arrays_.begin(), arrays_.end(),
                     [](const py::array& array) { return array.writeable(); })) {
        throw std::invalid_argument("the target is read-only.");
    }
    return image_;
}

Image Picture::hold(const py::array& array) {
    const bool packed = array.ndim() == 3;
    const py::ssize_t channels = packed ? array.shape(2) : 1;
    if ((!packed && array.ndim() != 2) ||
        std::max({array.shape(0), array.shape(1), channels}) > kMaxSide ||
        (packed && array.strides(2) != array.itemsize()) ||
        (array.shape(1) > 1 && array.strides(1) != channels * array.itemsize())) {
        throw std::invalid_argument("the engine takes rows of packed pixels.");
    }
    arrays_.push_back(array);
    // One type serves sources and targets, and `target` checks that one can be written.
    return {static_cast<std::byte*>(const_cast<void*>(array.data())),  // NOLINT(*-const-cast)
            array.strides(0),
            static_cast<int>(array.shape(1)),
            static_cast<int>(array.shape(0)),
            static_cast<int>(channels),
            depth_of(array)};
}

}  // namespace screenmatch

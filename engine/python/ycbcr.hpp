// Between planar Y'CbCr and float RGB, for screenmatch/media/video/planes.py. In NumPy the two
// conversions cost more than the method itself.
#pragma once

#include <pybind11/pybind11.h>

namespace screenmatch {

void define_ycbcr(pybind11::module_& module);

}  // namespace screenmatch

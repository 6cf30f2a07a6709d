// Finds the compiled copy of the kernels for an instruction set.
#pragma once

#include "dct/interface.hpp"
#include "pyramid/interface.hpp"
#include "screenmatch/isa.hpp"

namespace screenmatch {

struct Kernels {
    const PixelKernels* pixel;
    const DctKernels* dct;
    const PyramidKernels* pyramid;
};

// Throws std::invalid_argument if the set is not supported.
Kernels kernels_for(Isa isa);

}  // namespace screenmatch

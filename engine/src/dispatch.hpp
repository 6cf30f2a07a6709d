// Finds the compiled copy of the kernels for an instruction set.
#pragma once

#include "kernels/pyramid_interface.hpp"
#include "screenmatch/isa.hpp"

namespace screenmatch {

// These throw std::invalid_argument if the set is not supported.
const Kernels& kernels_for(Isa isa);
const PyramidKernels& pyramid_kernels_for(Isa isa);

}  // namespace screenmatch

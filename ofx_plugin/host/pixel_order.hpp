// Vegas can store pixels blue first, and the engine takes them red first.
#pragma once

#include <cstddef>
#include <vector>

#include "screenmatch/image.hpp"

namespace screenmatch::plugin {

// Both exchange red and blue: the first in place, and the second in a copy that `memory` holds.
void swap_red_and_blue(const Image& image);
Image with_red_and_blue_swapped(const Image& image, std::vector<std::byte>& memory);

}  // namespace screenmatch::plugin

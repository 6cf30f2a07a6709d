// Refuses numbers that are out of range, in a sentence for the user.
#pragma once

#include <string>

#include "screenmatch/spec.hpp"

namespace screenmatch {

// Up to four decimals, whatever locale the host has set.
std::string text(double value);

// Throws std::invalid_argument unless `value` lies in `range`.
void require(const char* what, double value, const spec::Range& range);

}  // namespace screenmatch

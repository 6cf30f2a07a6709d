#include "model/limits.hpp"

#include <cmath>
#include <stdexcept>

namespace screenmatch {

std::string text(double value) {
    const auto units = std::llround(std::abs(value) * 1e4);
    std::string digits = std::to_string(units / 10000) + ".";
    digits += std::to_string(10000 + units % 10000).substr(1);
    digits.erase(digits.find_last_not_of('0') + 1);
    if (digits.back() == '.') {
        digits.pop_back();
    }
    return value < 0 ? "-" + digits : digits;
}

void require(const char* what, double value, const spec::Range& range) {
    if (std::isnan(value) || value < range.low || value > range.high) {
        throw std::invalid_argument(std::string(what) + " must be a number from " +
                                    text(range.low) + " to " + text(range.high) + ".");
    }
}

}  // namespace screenmatch

// Small arithmetic that several plans share.
#pragma once

namespace screenmatch {

constexpr double kPi = 3.14159265358979323846;

constexpr int kLineFloats = 16;  // in a cache line

constexpr int round_up(int value, int multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

}  // namespace screenmatch

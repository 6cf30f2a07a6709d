// Times the passes, for the report.
#pragma once

#include <chrono>

namespace screenmatch {

class Stopwatch {
  public:
    // Seconds since the last call.
    double lap() {
        const auto before = last_;
        last_ = std::chrono::steady_clock::now();
        return std::chrono::duration<double>(last_ - before).count();
    }

  private:
    std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace screenmatch

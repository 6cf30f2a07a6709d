// The instruction sets that the vector code is compiled for.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace screenmatch {

// Baseline is SSE2 on x86-64 and NEON on ARM.
enum class Isa : std::uint8_t { Baseline, Avx2, Avx512 };

const char* isa_name(Isa isa);
std::optional<Isa> find_isa(std::string_view name);

// Whether this build has the set and this processor can run it.
bool supported(Isa isa);

// The set that SCREENMATCH_ISA names, else the widest supported one.
// Throws std::invalid_argument if that variable names none that is supported.
Isa default_isa();

}  // namespace screenmatch

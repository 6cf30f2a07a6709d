#include "runtime/dispatch.hpp"

#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace screenmatch {

namespace baseline {
extern const PixelKernels kPixelKernels;
extern const DctKernels kDctKernels;
extern const PyramidKernels kPyramidKernels;
}  // namespace baseline
namespace avx2 {
extern const PixelKernels kPixelKernels;
extern const DctKernels kDctKernels;
extern const PyramidKernels kPyramidKernels;
}  // namespace avx2
namespace avx512 {
extern const PixelKernels kPixelKernels;
extern const DctKernels kDctKernels;
extern const PyramidKernels kPyramidKernels;
}  // namespace avx512

namespace {

#ifdef __x86_64__
// Asks the processor itself: the compilers' helper for this needs a runtime that not every
// toolchain links.
Isa ask_processor() {
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    constexpr unsigned kAvxFamily = bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C;
    if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 || (ecx & kAvxFamily) != kAvxFamily ||
        __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) == 0 || (ebx & bit_AVX2) == 0) {
        return Isa::Baseline;
    }
    // The operating system must also save the wider registers.
    __asm__("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    constexpr unsigned kYmmState = 0x06;
    constexpr unsigned kZmmState = 0xe6;
    constexpr unsigned kAvx512 = bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL;
    if ((eax & kZmmState) == kZmmState && (ebx & kAvx512) == kAvx512) {
        return Isa::Avx512;
    }
    return (eax & kYmmState) == kYmmState ? Isa::Avx2 : Isa::Baseline;
}
#else
Isa ask_processor() {
    return Isa::Baseline;
}
#endif

Isa widest() {
    static const Isa isa = ask_processor();
    return isa;
}

}  // namespace

const char* isa_name(Isa isa) {
    return std::array{"baseline", "avx2", "avx512"}.at(static_cast<std::size_t>(isa));
}

std::optional<Isa> find_isa(std::string_view name) {
    for (const Isa isa : {Isa::Baseline, Isa::Avx2, Isa::Avx512}) {
        if (name == isa_name(isa)) {
            return isa;
        }
    }
    return std::nullopt;
}

bool supported(Isa isa) {
    return isa <= widest();
}

Isa default_isa() {
    const char* name = std::getenv("SCREENMATCH_ISA");  // NOLINT(concurrency-mt-unsafe): read only
    if (name == nullptr || *name == '\0') {
        return widest();
    }
    const std::optional<Isa> isa = find_isa(name);
    if (!isa || !supported(*isa)) {
        throw std::invalid_argument(
            std::string("SCREENMATCH_ISA names no instruction set that this processor runs. ") +
            "Unset it, or choose from baseline, avx2 and avx512, up to " + isa_name(widest()) +
            ".");
    }
    return *isa;
}

Kernels kernels_for(Isa isa) {
    if (!supported(isa)) {
        throw std::invalid_argument(std::string("this processor cannot run ") + isa_name(isa) +
                                    ".");
    }
#ifdef __x86_64__
    if (isa == Isa::Avx512) {
        return {&avx512::kPixelKernels, &avx512::kDctKernels, &avx512::kPyramidKernels};
    }
    if (isa == Isa::Avx2) {
        return {&avx2::kPixelKernels, &avx2::kDctKernels, &avx2::kPyramidKernels};
    }
#endif
    return {&baseline::kPixelKernels, &baseline::kDctKernels, &baseline::kPyramidKernels};
}

}  // namespace screenmatch

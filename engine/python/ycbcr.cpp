#include "ycbcr.hpp"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "screenmatch/isa.hpp"

namespace py = pybind11;
using py::literals::operator""_a;

namespace screenmatch {
namespace {

using Index = py::ssize_t;
using Pixels = py::array_t<float, py::array::c_style>;
using Row = std::vector<float>;

struct Coding {
    float black;
    float span;
    float neutral;
    float chroma_span;
    float top;  // the highest code
    float kr;
    float kb;
    bool reversible;      // chroma is repeated and averaged, rather than filtered
    bool centred_across;  // halved chroma lies midway between two columns, not on the even one
    bool centred_down;    // likewise for rows
};

// Y', Cb and Cr.
template <typename Sample>
class Planes {
  public:
    Planes(std::array<py::array, 3>& arrays, const Pixels& pixels, bool writes) {
        if (pixels.ndim() != 3 || pixels.size() == 0 || pixels.shape(2) < 3 ||
            pixels.shape(2) > 4) {
            throw std::invalid_argument("the pixels must be RGB or RGBA.");
        }
        height = pixels.shape(0);
        width = pixels.shape(1);
        channels = pixels.shape(2);
        chroma_height = arrays[1].shape(0);
        chroma_width = arrays[1].shape(1);
        const auto fits = [](Index part, Index all) {
            return part == all || part == (all + 1) / 2;
        };
        for (int i = 0; i < 3; ++i) {
            const py::array& plane = arrays[i];
            if (!py::isinstance<py::array_t<Sample>>(plane) || plane.ndim() != 2 ||
                plane.strides(1) != plane.itemsize() || (writes && !plane.writeable()) ||
                plane.shape(0) != (i == 0 ? height : chroma_height) ||
                plane.shape(1) != (i == 0 ? width : chroma_width) || !fits(chroma_height, height) ||
                !fits(chroma_width, width)) {
                throw std::invalid_argument("the planes do not suit the pixels.");
            }
            // NOLINTNEXTLINE(*-const-cast): only `writes` leads to a write
            data_[i] = static_cast<std::byte*>(const_cast<void*>(plane.data()));
            strides_[i] = plane.strides(0);
        }
    }

    [[nodiscard]] Sample* row(int plane, Index y) const {
        return reinterpret_cast<Sample*>(data_[plane] + y * strides_[plane]);
    }

    Index height = 0;
    Index width = 0;
    Index channels = 0;
    Index chroma_height = 0;
    Index chroma_width = 0;

  private:
    std::array<std::byte*, 3> data_{};
    std::array<Index, 3> strides_{};
};

// The next row of pixels, which is fetched a little at a time during the work on this one.
class Ahead {
  public:
    // The row may lie past the last: a prefetch never faults.
    Ahead(const float* row, Index floats)
        : next_(reinterpret_cast<std::uintptr_t>(row + floats)),
          end_(next_ + floats * sizeof(float)) {}

    // Calls `body` with each index below `count`.
    template <typename Body>
    void during(Index count, const Body& body) {
        Index start = 0;
        for (; start + kBlock <= count; start += kBlock) {
            for (int line = 0; line < kLinesPerBlock && next_ < end_; ++line, next_ += kLineBytes) {
                // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array
                __builtin_prefetch(reinterpret_cast<const void*>(next_), 0, 2);
            }
            for (Index x = start; x < start + kBlock; ++x) {
                body(x);
            }
        }
        for (; start < count; ++start) {
            body(start);
        }
    }

  private:
    static constexpr Index kBlock = 64;
    static constexpr int kLinesPerBlock = 4;
    static constexpr int kLineBytes = 64;

    std::uintptr_t next_;
    std::uintptr_t end_;
};

// Leaves B' - Y' or R' - Y' in `wide`, for each pixel of row y.
template <typename Sample>
void read_difference(const Planes<Sample>& planes, int plane, Index y, const Coding& coding,
                     Row& narrow, Row& wide, Ahead& ahead) {
    const bool halved = planes.chroma_height < planes.height;
    const Index own = halved ? y / 2 : y;
    const Index towards = coding.centred_down ? 2 * (y % 2) - 1 : y % 2;
    const Index step = halved && !coding.reversible ? towards : 0;
    const Sample* closer = planes.row(plane, own);
    const Sample* further =
        planes.row(plane, std::clamp<Index>(own + step, 0, planes.chroma_height - 1));
    const float share = coding.centred_down ? 0.25F : 0.5F;  // of the further row
    const float neutral = coding.neutral;
    const float scale = (2 - 2 * (plane == 1 ? coding.kb : coding.kr)) / coding.chroma_span;
    const Index count = planes.chroma_width;
    float* out = count < planes.width ? narrow.data() + 1 : wide.data();
    ahead.during(count, [=](Index x) {
        const float rise = static_cast<float>(further[x] - closer[x]) * share;
        out[x] = (static_cast<float>(closer[x]) + rise - neutral) * scale;
    });
    if (count == planes.width) {
        return;
    }
    float* both = wide.data();
    if (coding.reversible) {
        ahead.during(count, [=](Index x) { both[2 * x] = both[2 * x + 1] = out[x]; });
        return;
    }
    out[-1] = out[0];
    out[count] = out[count - 1];
    const float before = coding.centred_across ? 0.25F : 0;
    const float after = 0.5F - before;
    for (Index x = 0; x < count; ++x) {
        both[2 * x] = out[x] + (out[x - 1] - out[x]) * before;
        both[2 * x + 1] = out[x] + (out[x + 1] - out[x]) * after;
    }
}

// The loops over pixels vectorise only if they know how many channels there are.
template <int Channels, typename Sample>
void decode(const Planes<Sample>& planes, const Coding coding, float* pixels) {
    const Index width = planes.width;
    Row narrow(width + 2);
    Row blue = narrow;
    Row red = narrow;
    const float kg = 1 - coding.kr - coding.kb;
    const float from_red = coding.kr / kg;
    const float from_blue = coding.kb / kg;
    for (Index y = 0; y < planes.height; ++y) {
        float* row = pixels + y * width * Channels;
        Ahead ahead(row, width * Channels);
        read_difference(planes, 1, y, coding, narrow, blue, ahead);
        read_difference(planes, 2, y, coding, narrow, red, ahead);
        const Sample* codes = planes.row(0, y);
        ahead.during(width, [&](Index x) {
            // A division, so that white is exactly 1.
            const float luma = (static_cast<float>(codes[x]) - coding.black) / coding.span;
            const float r = red[x];
            const float b = blue[x];
            row[Channels * x] = luma + r;
            row[Channels * x + 1] = luma - from_red * r - from_blue * b;
            row[Channels * x + 2] = luma + b;
        });
    }
}

// What is added to each code before its fraction is dropped: a half, or a pattern that dithers.
struct Rounding {
    const float* first;
    Index rows;
    Index width;

    // Each plane starts elsewhere in the pattern, so that their errors do not add up.
    [[nodiscard]] const float* row(int plane, Index y) const {
        return first + (y + plane * rows / 3) % rows * width;
    }
};

template <typename Sample>
void store(const float* values, const float* rounding, Index count, float scale, float zero,
           float top, Sample* codes, Ahead& ahead) {
    ahead.during(count, [=](Index x) {
        const float code = values[x] * scale + (zero + rounding[x]);
        const float floored = code > 0 ? code : 0;  // and so is a NaN
        codes[x] = static_cast<Sample>(static_cast<int>(floored < top ? floored : top));
    });
}

// Halves a row of differences. `padded` has a spare sample at each end.
void halve(Row& padded, const Coding& coding, Row& narrow) {
    padded.front() = padded[1];
    padded.back() = padded[padded.size() - 2];
    const float* at = padded.data() + 1;
    const auto count = static_cast<Index>(narrow.size());
    if (coding.reversible || coding.centred_across) {
        for (Index x = 0; x < count; ++x) {
            narrow[x] = (at[2 * x] + at[2 * x + 1]) / 2;
        }
    } else {
        for (Index x = 0; x < count; ++x) {
            narrow[x] = (at[2 * x - 1] + at[2 * x + 1] + 2 * at[2 * x]) / 4;
        }
    }
}

void add(const float* values, float weight, Row& sums) {
    for (std::size_t x = 0; x < sums.size(); ++x) {
        sums[x] += values[x] * weight;
    }
}

template <int Channels, typename Sample>
void encode(const Planes<Sample>& planes, const Coding coding, const Rounding rounding,
            const float* pixels) {
    const Index width = planes.width;
    Row luma(width);
    Row narrow(planes.chroma_width);
    std::array<Row, 2> differences{Row(width + 2), Row(width + 2)};
    std::array<Row, 2> sums{narrow, narrow};
    const float kg = 1 - coding.kr - coding.kb;
    // Chroma that lies on a row takes a quarter from each row beside it; else it is a pair's mean.
    const float above = coding.reversible || coding.centred_down ? 0 : 0.25F;
    const float below = 0.5F - above;
    for (Index y = 0; y < planes.height; ++y) {
        const float* row = pixels + y * width * Channels;
        Ahead ahead(row, width * Channels);
        ahead.during(width, [&](Index x) {
            const float r = row[Channels * x];
            const float b = row[Channels * x + 2];
            const float value = coding.kr * r + kg * row[Channels * x + 1] + coding.kb * b;
            luma[x] = value;
            differences[0][x + 1] = b - value;
            differences[1][x + 1] = r - value;
        });
        store(luma.data(), rounding.row(0, y), width, coding.span, coding.black, coding.top,
              planes.row(0, y), ahead);
        for (int i = 0; i < 2; ++i) {
            const float* values = differences[i].data() + 1;
            if (planes.chroma_width < width) {
                halve(differences[i], coding, narrow);
                values = narrow.data();
            }
            const float scale = coding.chroma_span / (2 - 2 * (i == 0 ? coding.kb : coding.kr));
            const auto finish = [&](const float* from, Index to) {
                store(from, rounding.row(i + 1, to), planes.chroma_width, scale, coding.neutral,
                      coding.top, planes.row(i + 1, to), ahead);
            };
            if (planes.chroma_height == planes.height) {
                finish(values, y);
                continue;
            }
            const bool last = y + 1 == planes.height;
            const float edges = (y == 0 ? above : 0) + (last ? below : 0);
            add(values, y % 2 == 0 ? 0.5F + edges : below, sums[i]);
            if (y % 2 == 1 || last) {
                finish(sums[i].data(), y / 2);
                std::transform(values, values + planes.chroma_width, sums[i].begin(),
                               [above](float value) { return value * above; });
            }
        }
    }
}

// Without fused multiply-adds, so that the codes are the same on every processor.
#ifdef __x86_64__
template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Work& work) {
    work();
}
#endif

template <typename Work>
void vectorised([[maybe_unused]] Isa isa, const Work& work) {
#ifdef __x86_64__
    if (isa != Isa::Baseline) {
        with_avx2(work);
        return;
    }
#endif
    work();
}

// Calls `work` with the checked planes and the number of channels, and without the GIL.
template <typename Work>
void with_planes(std::array<py::array, 3>& arrays, const Pixels& pixels, bool writes,
                 const Work& work) {
    const Isa isa = default_isa();
    const auto run = [&](const auto& planes) {
        const py::gil_scoped_release released;
        if (planes.channels == 3) {
            vectorised(isa, [&] { work(planes, std::integral_constant<int, 3>()); });
        } else {
            vectorised(isa, [&] { work(planes, std::integral_constant<int, 4>()); });
        }
    };
    if (arrays[0].itemsize() == 1) {
        run(Planes<std::uint8_t>(arrays, pixels, writes));
    } else {
        run(Planes<std::uint16_t>(arrays, pixels, writes));
    }
}

void to_rgb(std::array<py::array, 3> arrays, const Coding& coding, Pixels out) {
    float* first = out.mutable_data();
    with_planes(arrays, out, false, [&](const auto& planes, auto channels) {
        decode<decltype(channels)::value>(planes, coding, first);
    });
}

void from_rgb(const Pixels& pixels, const Coding& coding, const Pixels& rounding,
              std::array<py::array, 3> arrays) {
    if (rounding.ndim() != 2 || rounding.size() == 0 || rounding.shape(1) != pixels.shape(1)) {
        throw std::invalid_argument("the rounding must be rows as wide as the pixels.");
    }
    const Rounding pattern{rounding.data(), rounding.shape(0), rounding.shape(1)};
    const float* first = pixels.data();
    with_planes(arrays, pixels, true, [&](const auto& planes, auto channels) {
        encode<decltype(channels)::value>(planes, coding, pattern, first);
    });
}

}  // namespace

void define_ycbcr(py::module_& module) {
    py::class_<Coding>(module, "Coding")
        .def(py::init<float, float, float, float, float, float, float, bool, bool, bool>());
    module.def("ycbcr_to_rgb", to_rgb, "planes"_a, "coding"_a, "out"_a.noconvert());
    module.def("rgb_to_ycbcr", from_rgb, "pixels"_a, "coding"_a, "rounding"_a, "planes"_a);
}

}  // namespace screenmatch

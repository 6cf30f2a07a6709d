#include "screenmatch/matte.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <stdexcept>

#include "matte_lines.hpp"

namespace screenmatch {
namespace {

using matte::Lines;
using matte::Lit;
using matte::Marks;

// method/matte.py says what each of these, and each function below, is for.
constexpr double kBlack = 0.02;
constexpr double kBright = 0.2;
constexpr int kEdgeDepth = 16;
constexpr double kEdgeShare = 0.25;
constexpr double kMinActive = 0.2;
constexpr int kMargin = 64;
constexpr int kTextDepth = 5;
constexpr double kTextFill = 0.1;
constexpr double kSolid = 0.9;
constexpr double kTextBright = 0.15;
constexpr double kStroke = 10;
constexpr int kMinStrokes = 2;

using Pair = std::array<int, 2>;  // lines, counted inwards from the two ends

int limit_of(int count) {
    return std::min(count / 2 + 2, count);
}

template <typename Bits>
struct End {
    End(const Lines<Bits>& all, Executor& executor)
        : lines(all),
          wide(lit_in_margin(0, executor)),
          black(lines.next_lit(0, wide, executor)),
          start(past_islands(black, wide, executor)),
          edge(past_islands(start, limit_of(lines.count()), executor)) {
        if (edge > wide && ends_bar()) {
            start = edge;
            wide = lit_in_margin(edge, executor);
        }
    }

    [[nodiscard]] int lit_in_margin(int depth, Executor& executor) const {
        const int margin = lines.length() / kMargin + 1;
        int found = limit_of(lines.count());
        for (const int from : {0, lines.length() - margin}) {
            found = lines.part(from, margin).next_lit(depth, found, executor);
        }
        return found;
    }

    [[nodiscard]] int past_islands(int depth, int stop, Executor& executor) const {
        while (depth < stop) {
            const int deepest = std::min(depth + lines.count() / kTextDepth, stop);
            int gap = depth;
            while (gap < deepest && lines.lit(gap)) {
                ++gap;
            }
            if (gap == deepest) {
                break;
            }
            // Letters lie close together, and a search costs by how far it may have to go.
            const int nearby = std::min(gap + kEdgeDepth, stop);
            depth = lines.next_lit(gap, nearby, executor);
            depth = depth < nearby ? depth : lines.next_lit(nearby, stop, executor);
        }
        return depth;
    }

    [[nodiscard]] Marks marks(int depth) const {
        return depth < black || !lines.lit(depth) ? Marks{} : lines.marks(depth);
    }

    [[nodiscard]] bool straight(int depth) const {
        Pair before{marks(depth - 2).count, marks(depth - 1).count};
        for (int i = depth; i < std::min(depth + kEdgeDepth, lines.count() - depth); ++i) {
            const int lit = marks(i).count;
            if (lit - before[0] >= kEdgeShare * lines.length()) {
                return true;
            }
            before = {before[1], lit};
        }
        return false;
    }

    [[nodiscard]] bool ends_bar() const {
        if (!straight(edge)) {
            return false;
        }
        for (int depth = wide; depth < edge; ++depth) {
            if (marks(depth).count > kSolid * lines.length()) {
                return false;
            }
        }
        return true;
    }

    [[nodiscard]] bool widens() const { return marks(wide - 1).count <= kSolid * lines.length(); }

    [[nodiscard]] bool cuts_picture(int depth) const {
        const Marks before = depth > start ? marks(depth - 1) : Marks{};
        return before.count > kSolid * before.width && !straight(depth);
    }

    Lines<Bits> lines;
    int wide;
    int black;
    int start;
    int edge;
};

bool equal(const Pair& depths) {
    return std::abs(depths[0] - depths[1]) <= 1 && std::min(depths[0], depths[1]) > 0;
}

Pair even(const Pair& depths) {
    const int least = std::min(depths[0], depths[1]);
    return equal(depths) ? depths : Pair{least, least};
}

// The two ends of the rows, or of the columns.
template <typename Bits>
struct Search {
    [[nodiscard]] Pair checked(const Pair& depths) const {
        const auto [first, last] = even(depths);
        const int count = ends[0].lines.count();
        if (first == 0 || count - first - last < kMinActive * count) {
            return {};
        }
        return ends[0].straight(first) || ends[1].straight(last) ? Pair{first, last} : Pair{};
    }

    [[nodiscard]] bool only_text(const Pair& depths) const {
        if (ends[0].cuts_picture(depths[0]) || ends[1].cuts_picture(depths[1])) {
            return false;
        }
        double lit = 0;
        double width = 0;
        double strong = 0;
        double strokes = 0;
        int most_strokes = 0;
        for (int side = 0; side < 2; ++side) {
            for (int depth = ends[side].black; depth < depths[side]; ++depth) {
                if (const Marks all = ends[side].marks(depth); all.count > 0) {
                    const Marks strong_ones = ends[side].lines.marks(depth, *bright);
                    lit += all.count;
                    width += all.width;
                    strong += strong_ones.count;
                    strokes += strong_ones.runs;
                    most_strokes = std::max(most_strokes, strong_ones.runs);
                }
            }
        }
        return lit == 0 || (lit >= kTextFill * width && strong >= kTextBright * lit &&
                            strong <= stroke * strokes && most_strokes >= kMinStrokes);
    }

    [[nodiscard]] Pair bars() const {
        const auto& [first, last] = ends;
        const Pair edges{first.edge, last.edge};
        if (edges != Pair{first.black, last.black} && equal(edges) && first.ends_bar() &&
            last.ends_bar() && checked(edges) == edges) {
            return edges;
        }
        if (first.wide == 0 || last.wide == 0) {
            return {};
        }
        const Pair starts{first.start, last.start};
        const Pair wides{first.wide, last.wide};
        const bool near_wides = std::abs(first.wide - last.wide) <= kEdgeDepth &&
                                std::max(first.wide, last.wide) < limit_of(first.lines.count());
        std::array<Pair, 3> choices{starts, starts, starts};
        const bool settled = equal(starts) && checked(starts) == starts;
        if (!settled) {
            const int deeper = std::max(first.start, last.start);
            choices[1] = {std::min(first.wide, deeper), std::min(last.wide, deeper)};
            choices[0] = near_wides ? wides : choices[1];
        }
        if (near_wides && first.widens() && last.widens()) {
            if (const Pair found = settled ? starts : checked(choices[0]); found != Pair{}) {
                return found;
            }
        }
        const Pair plain = checked({first.black, last.black});
        // Reading text takes time, which credits and dark shots need not spend.
        const auto is_plain = [&](const Pair& depths) { return checked(depths) == plain; };
        const auto end = std::unique(choices.begin(), choices.end());
        if (std::all_of(choices.begin(), end, is_plain)) {
            return plain;
        }
        const auto is_text = [&](const Pair& depths) { return only_text(even(depths)); };
        const auto chosen = std::find_if(choices.begin(), end, is_text);
        return chosen == end ? plain : checked(*chosen);
    }

    std::array<End<Bits>, 2> ends;
    const Lit<Bits>* bright;
    double stroke;
};

// `stored` gives the bits of a level, and `highest` is those of white or of infinity.
template <typename Bits, typename Stored>
Rect inside_bars(const Image& image, const std::optional<Image>& copy, const MatteLevels& levels,
                 const Stored& stored, Bits highest, Executor& executor) {
    const Lit<Bits> lit(image.channels, static_cast<Bits>(stored(levels.black)), highest);
    const Lit<Bits> bright(image.channels, static_cast<Bits>(stored(levels.bright)), highest);
    const auto find_bars = [&](const Rect& rect, bool columns) {
        const auto part = copy ? std::optional(crop(*copy, rect)) : std::nullopt;
        const Lines<Bits> first(crop(image, rect), columns, false, lit, part);
        const Lines<Bits> last(crop(image, rect), columns, true, lit, part);
        if (first.lit(0) && last.lit(0)) {
            return Pair{};
        }
        const Search<Bits> search{{End<Bits>(first, executor), End<Bits>(last, executor)},
                                  &bright,
                                  std::min(image.width, image.height) / kStroke};
        const Pair bars = search.bars();
        first.copy(search.ends[0].black, bars[0]);
        last.copy(search.ends[1].black, bars[1]);
        return bars;
    };
    const auto [top, bottom] = find_bars({0, 0, image.width, image.height}, false);
    const int height = image.height - top - bottom;
    const auto [left, right] = find_bars({0, top, image.width, height}, true);
    return {left, top, image.width - left - right, height};
}

std::uint32_t float_bits(double level) {
    const auto single = static_cast<float>(level);
    std::uint32_t bits = 0;
    std::memcpy(&bits, &single, sizeof(bits));
    return bits;
}

// A half has 13 bits fewer of fraction, and an exponent biased by 112 less.
std::uint32_t half_bits(double level) {
    return (float_bits(level) >> 13) - (112 << 10);
}

}  // namespace

Rect aspect_area(int width, int height, double aspect, double pixel_aspect) {
    if (!std::isfinite(aspect / pixel_aspect) || aspect <= 0 || pixel_aspect <= 0) {
        throw std::invalid_argument("the matte's aspect ratio must be a number above 0.");
    }
    const auto bar = [](int side, double active) {
        return std::min(static_cast<int>(std::max((side - active) / 2 + 0.5, 0.0)), (side - 1) / 2);
    };
    const int x = bar(width, height * aspect / pixel_aspect);
    const int y = bar(height, width * pixel_aspect / aspect);
    return {x, y, width - 2 * x, height - 2 * y};
}

MatteLevels matte_levels(const Display& display) {
    const double power = display.transfer == Transfer::Linear ? display.gamma : 1;
    return {std::pow(kBlack, power), std::pow(kBright, power)};
}

Rect find_area(const Image& image, const MatteLevels& levels, Executor& executor,
               const std::optional<Image>& copy) {
    const auto byte = [](double level) { return static_cast<float>(level * 0xff); };
    const auto word = [](double level) { return static_cast<float>(level * 0xffff); };
    switch (image.depth) {
        case Depth::Byte:
            return inside_bars<std::uint8_t>(image, copy, levels, byte, 0xff, executor);
        case Depth::Short:
            return inside_bars<std::uint16_t>(image, copy, levels, word, 0xffff, executor);
        case Depth::Half:
            return inside_bars<std::uint16_t>(image, copy, levels, half_bits, 0x7c00, executor);
        default:
            return inside_bars<std::uint32_t>(image, copy, levels, float_bits, 0x7f800000,
                                              executor);
    }
}

}  // namespace screenmatch

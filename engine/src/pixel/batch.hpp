// Several vectors that go through each operation together.
//
// An operation takes four or five cycles, and a core starts two in each. A core that sees only a
// few dozen operations ahead cannot overlap long chains by itself, so this lays them side by side.
#pragma once

#include <type_traits>

#include "pixel/steps.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// Enough to hide the latency, and few enough for two of them to fit in sixteen registers.
constexpr int kBatchColours = 2;
constexpr int kBatchVectors = 3 * kBatchColours;

// The vectors in whole batches that hold `pixels`.
constexpr int batched_vectors(int pixels) {
    return (vectors_for(pixels) + kBatchColours - 1) / kBatchColours * kBatchColours;
}

struct Batch {
    Vec v[kBatchVectors];  // each colour's channels in turn
};

template <typename Function, int... Index>
SCREENMATCH_INLINE Batch batch_of(const Function& function,
                                  std::integer_sequence<int, Index...> /*all*/) {
    return {{function(Index)...}};
}

template <typename Function>
SCREENMATCH_INLINE Batch batch_of(const Function& function) {
    return batch_of(function, std::make_integer_sequence<int, kBatchVectors>{});
}

// Arithmetic takes a batch or a number on either side.
SCREENMATCH_INLINE Vec part(const Batch& batch, int index) {
    return batch.v[index];
}
SCREENMATCH_INLINE Vec part(float number, int /*index*/) {
    return splat(number);
}

template <typename A, typename B>
using IfBatch = std::enable_if_t<std::is_same_v<A, Batch> || std::is_same_v<B, Batch>, Batch>;

template <typename A, typename B>
SCREENMATCH_INLINE IfBatch<A, B> operator+(const A& a, const B& b) {
    return batch_of([&](int i) { return part(a, i) + part(b, i); });
}
template <typename A, typename B>
SCREENMATCH_INLINE IfBatch<A, B> operator-(const A& a, const B& b) {
    return batch_of([&](int i) { return part(a, i) - part(b, i); });
}
template <typename A, typename B>
SCREENMATCH_INLINE IfBatch<A, B> operator*(const A& a, const B& b) {
    return batch_of([&](int i) { return part(a, i) * part(b, i); });
}
template <typename A, typename B>
SCREENMATCH_INLINE IfBatch<A, B> operator/(const A& a, const B& b) {
    return batch_of([&](int i) { return part(a, i) / part(b, i); });
}

template <Vec (*Function)(Vec)>
SCREENMATCH_INLINE Batch each(const Batch& batch) {
    return batch_of([&](int i) { return Function(batch.v[i]); });
}

// The bound must not be negative.
SCREENMATCH_INLINE Batch at_least(const Batch& batch, float bound) {
    return batch_of([&](int i) { return at_least(batch.v[i], splat(bound)); });
}
SCREENMATCH_INLINE Batch at_most(const Batch& batch, float bound) {
    return batch_of([&](int i) { return at_most(batch.v[i], splat(bound)); });
}

template <int Degree>
SCREENMATCH_INLINE Batch evaluate(const Polynomial<Degree>& polynomial, const Batch& x) {
    Batch value = x * polynomial.c[Degree] + polynomial.c[Degree - 1];
#pragma GCC unroll 8
    for (int i = Degree - 2; i >= 0; --i) {
        value = value * x + polynomial.c[i];
    }
    return value;
}

// A tile's vectors from `first` on. A batch may run past the last that holds pixels.
SCREENMATCH_INLINE Batch get(const Tile& tile, int first) {
    const Colour* colours = tile + first;
    return batch_of([&](int i) { return colours[i / 3].c[i % 3]; });
}

SCREENMATCH_INLINE void put(Tile& tile, int first, const Batch& batch) {
    Colour* colours = tile + first;
#pragma GCC unroll 12
    for (int i = 0; i < kBatchVectors; ++i) {
        colours[i / 3].c[i % 3] = batch.v[i];
    }
}

// Each colour times its own factor.
SCREENMATCH_INLINE Batch times(const Batch& batch, const Vec* factors) {
    return batch_of([&](int i) { return batch.v[i] * factors[i / 3]; });
}

SCREENMATCH_INLINE Colour colour_in(const Batch& batch, int index) {
    return each([&](int i) { return rounded(batch.v[3 * index + i]); });
}

SCREENMATCH_INLINE Batch multiply(const GreyMatrix& matrix, const Batch& batch) {
    return batch_of([&](int i) { return multiply(matrix, colour_in(batch, i / 3)).c[i % 3]; });
}

// Calls `body` with the first vector of each batch, among the first `n` of a tile.
template <typename Body>
SCREENMATCH_INLINE void for_batches(int n, const Body& body) {
#pragma GCC unroll 1
    for (int first = 0; first < n; first += kBatchColours) {
        body(first);
    }
}

// The same, fetching half a tile of pixels meanwhile: asked for any faster, memory holds the
// arithmetic up.
template <typename Body>
SCREENMATCH_INLINE void for_batches(int n, Ahead ahead, const Body& body) {
    static_assert(kBatchColours == 2);
    for_batches(n, [&](int first) {
        ahead.fetch();
        body(first);
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET

// What engine.hpp promises a C++ caller and Python cannot see. Runs the checks that are named on
// the command line, or all of them.
#include <algorithm>
#include <array>
#include <atomic>
#include <cfenv>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <limits>
#include <map>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

#include "screenmatch/engine.hpp"
#include "screenmatch/thread_pool.hpp"

namespace {
std::atomic<int> allocations{0};
}  // namespace

void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(std::max<std::size_t>(size, 1))) {
        return memory;
    }
    throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}

[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

namespace screenmatch {
namespace {

// Large enough for two threads, a sampled pivot and a reduced grid.
constexpr int kWidth = 131;
constexpr int kHeight = 701;

void require(bool holds, const char* otherwise) {
    if (!holds) {
        throw std::runtime_error(otherwise);
    }
}

struct Picture {
    int width = kWidth;
    int height = kHeight;
    std::vector<float> values = std::vector<float>(std::size_t{4} * width * height);

    Image image() {
        const auto row_bytes = static_cast<std::ptrdiff_t>(4 * sizeof(float) * width);
        return {reinterpret_cast<std::byte*>(values.data()), row_bytes, width, height};
    }
};

Picture pattern() {
    Picture picture;
    for (std::size_t i = 0; i < picture.values.size(); ++i) {
        picture.values[i] = static_cast<float>(i * i % 1009) / 1008;
    }
    return picture;
}

Frame frame_of(const Image& source, const Image& target) {
    Frame frame;
    frame.source = source;
    frame.target = target;
    return frame;
}

// Each check runs with step kernels, which take the transform, and with eye kernels, which take the
// pyramid.
KernelKind kind = KernelKind::Step;

Settings to_mobile() {
    Settings settings;
    settings.model.source_angle = settings.source_angle = 18.92;
    settings.model.scale = 0.39;
    settings.target_angle = 18.92 * 0.39;
    settings.model.n_target = 0.96;
    settings.model.kernels.fill({2, {0.5, -0.5}, {0.06, 0.2}});
    if (kind == KernelKind::Eye) {
        settings.model.kind = kind;
        settings.model.kernels.fill({1, {0.4}, {0.13}});
    }
    return settings;
}

Picture compensated(Picture source) {
    Picture result;
    Executor serial;
    const Report report =
        Engine().run(Stage::Whole, to_mobile(), frame_of(source.image(), result.image()), serial);
    require(report.pyramid == (kind == KernelKind::Eye), "the frame took the other path");
    require(result.values != source.values, "the settings change nothing");
    return result;
}

void allocates_nothing_after_the_first_frame() {
    Picture sparse;  // its sampled rows mislead, so the engine reduces it twice
    std::fill_n(sparse.values.begin() + std::ptrdiff_t{4} * kWidth * 300, 4 * kWidth, 0.7F);
    std::vector<Picture> stream{Picture{}, pattern(), sparse, pattern()};
    Picture result;
    for (const PivotMode mode : {PivotMode::Auto, PivotMode::Median, PivotMode::Fixed}) {
        Settings settings = to_mobile();
        settings.pivot_mode = mode;
        Engine engine;
        ThreadPool pool(2);
        for (Picture& source : stream) {
            const int before = allocations;
            engine.run(Stage::Whole, settings, frame_of(source.image(), result.image()), pool);
            require((allocations > before) == (&source == stream.data()),
                    "the first frame should allocate, and no other");
        }
    }
}

void leaves_the_floating_point_mode_alone() {
    const Picture source = pattern();
    const Picture expected = compensated(source);
    std::fesetround(FE_UPWARD);
    const Picture found = compensated(source);
    const int rounding = std::fegetround();
    std::fesetround(FE_TONEAREST);
    require(rounding == FE_UPWARD, "the caller's rounding mode was lost");
    require(found.values == expected.values, "the caller's rounding mode changed the pixels");
    const volatile float smallest = std::numeric_limits<float>::min();
    const volatile float half = smallest / 2;
    require(half * 2 == smallest, "denormals are still flushed");
}

class Impatient : public Executor {
  public:
    explicit Impatient(int polls) : left_(polls) {}
    [[nodiscard]] bool aborted() const noexcept override { return left_-- <= 0; }

  private:
    mutable int left_;
};

void recovers_from_an_abort_at_any_point() {
    Picture source = pattern();
    const Picture expected = compensated(source);
    Engine engine;
    int polls = 0;
    for (bool aborted = true; aborted; polls += 1 + polls / 2) {
        Picture result;
        Impatient executor(polls);
        const Frame frame = frame_of(source.image(), result.image());
        aborted = engine.run(Stage::Whole, to_mobile(), frame, executor).aborted;
        require(aborted || result.values == expected.values, "an abort spoilt a later frame");
    }
    require(polls > 10, "the engine hardly polls");
}

void renders_a_window_as_part_of_the_whole() {
    Picture source = pattern();
    Picture whole = compensated(source);
    for (const Rect& rect :
         {Rect{0, 0, 1, 1}, Rect{17, 333, 70, 41}, Rect{2, 699, 129, 2}, Rect{130, 5, 1, 696}}) {
        Picture part{rect.width, rect.height};
        Frame frame = frame_of(source.image(), part.image());
        frame.target_x = rect.x;
        frame.target_y = rect.y;
        ThreadPool pool(2);
        Engine().run(Stage::Whole, to_mobile(), frame, pool);
        Picture expected{rect.width, rect.height};
        Engine().copy(frame_of(crop(whole.image(), rect), expected.image()), pool);
        require(part.values == expected.values, "a window differs from the whole frame");
    }
}

void writes_another_depth_and_channel_count() {
    Picture source = pattern();
    const Picture expected = compensated(source);
    std::vector<std::uint16_t> codes(std::size_t{3} * kWidth * kHeight);
    auto* data = reinterpret_cast<std::byte*>(codes.data());
    const Image target{data, std::ptrdiff_t{6} * kWidth, kWidth, kHeight, 3, Depth::Short};
    Executor serial;
    Engine().run(Stage::Whole, to_mobile(), frame_of(source.image(), target), serial);
    for (std::size_t i = 0; i < codes.size(); ++i) {
        require(std::abs(codes[i] - 65535.0 * expected.values[i / 3 * 4 + i % 3]) < 0.51,
                "a code is not the float result, rounded");
    }
}

void masks_by_a_channel_of_any_image_in_any_place() {
    Picture source = pattern();
    const Picture whole = compensated(source);
    for (const Rect& place :
         {Rect{-3, -5, 200, 800}, Rect{7, 300, 50, 20}, Rect{100, 690, 64, 64}, Rect{0, 0, 0, 0}}) {
        // Its rows are stored upwards, and its alpha alone is a chequerboard.
        std::vector<std::uint8_t> bytes(std::size_t{4} * place.width * place.height, 77);
        const std::ptrdiff_t row_bytes = std::ptrdiff_t{4} * place.width;
        auto* first =
            reinterpret_cast<std::byte*>(bytes.data()) + row_bytes * std::max(place.height - 1, 0);
        const Image image{first, -row_bytes, place.width, place.height, 4, Depth::Byte};
        for (int i = 0; i < place.width * place.height; ++i) {
            const Rect pixel{i % place.width, i / place.width, 1, 1};
            crop(image, pixel).data[3] =
                (pixel.x + pixel.y) % 2 == 0 ? std::byte{255} : std::byte{0};
        }
        for (const bool invert : {false, true}) {
            Picture result;
            Frame frame = frame_of(source.image(), result.image());
            frame.mask = Mask{image, 3, place.x, place.y, invert};
            Executor serial;
            Engine().run(Stage::Whole, to_mobile(), frame, serial);
            for (int i = 0; i < 4 * kWidth * kHeight; ++i) {
                const int x = i / 4 % kWidth - place.x;
                const int y = i / 4 / kWidth - place.y;
                const bool lit =
                    x >= 0 && x < place.width && y >= 0 && y < place.height && (x + y) % 2 == 0;
                require(result.values[i] == (lit != invert ? whole : source).values[i],
                        "a pixel did not follow its mask");
            }
        }
    }
}

// Each plane has just the memory that it needs, so that a sanitizer sees any step outside it.
class Planes {
  public:
    Planes(int width, int height, const Ycbcr& coding)
        : coding_(coding), width_(width), height_(height) {
        coding_.width = coding.halved_across ? (width + 1) / 2 : width;
        coding_.height = coding.halved_down ? (height + 1) / 2 : height;
        bytes_[0].resize(sample_bytes() * width * height);
        bytes_[1] = bytes_[2] =
            std::vector<std::byte>(sample_bytes() * coding_.width * coding_.height);
    }

    Image image() {
        for (int i = 0; i < 2; ++i) {
            coding_.chroma[i] = bytes_[i + 1].data();
            coding_.row_bytes[i] = sample_bytes() * coding_.width;
        }
        const Depth depth = coding_.bits == 8 ? Depth::Byte : Depth::Short;
        return {bytes_[0].data(), sample_bytes() * width_, width_, height_, 1, depth, &coding_};
    }

    bool operator==(const Planes& other) const { return bytes_ == other.bytes_; }

  private:
    [[nodiscard]] std::ptrdiff_t sample_bytes() const { return coding_.bits == 8 ? 1 : 2; }

    Ycbcr coding_;
    int width_;
    int height_;
    std::array<std::vector<std::byte>, 3> bytes_;
};

void corrects_planes_alike_on_any_threads() {
    Picture rgb = pattern();
    Engine engine;
    Executor serial;
    ThreadPool pool(2);
    for (int choice = 0; choice < 12; ++choice) {
        Ycbcr coding;
        coding.halved_across = choice % 3 > 0;
        coding.halved_down = choice % 3 > 1;
        coding.reversible = choice / 3 % 2 == 0;
        coding.centred_down = coding.dither = choice < 6;
        coding.bits = choice < 6 ? 8 : 10;
        const int width = coding.reversible ? 128 : kWidth;
        Planes source(width, kHeight, coding);
        engine.copy(frame_of(rgb.image(), source.image()), serial);
        Planes alone(width, kHeight, coding);
        Planes shared(width, kHeight, coding);
        Frame frame = frame_of(source.image(), alone.image());
        frame.area = Rect{coding.reversible ? 0 : 1, 3, 128, kHeight - 8};
        engine.run(Stage::Whole, to_mobile(), frame, serial);
        frame.target = shared.image();
        engine.run(Stage::Whole, to_mobile(), frame, pool);
        require(alone == shared, "the threads changed a code");
        require(!(alone == source), "the settings change nothing");
    }
}

void keeps_what_a_working_space_cannot_show() {
    Picture source = pattern();
    const std::size_t lamp = std::size_t{4} * (300 * kWidth + 130);
    source.values[lamp] = 20000;
    std::fill_n(source.values.begin(), 3, -0.25F);
    for (const spec::WorkingSpaceRow& row : {spec::kWorkingSpaces[0], spec::kWorkingSpaces[2]}) {
        Settings settings = to_mobile();
        settings.working_space = working_space_of(row);
        Picture result;
        ThreadPool pool(2);
        Engine().run(Stage::Whole, settings, frame_of(source.image(), result.image()), pool);
        require(result.values[lamp] == 20000 && result.values[0] == -0.25F, "a value was lost");
        require(result.values != source.values, "the settings change nothing");
    }
}

void refuses_bad_input_before_writing() {
    const std::vector<std::function<void(Settings&, Frame&)>> faults{
        [](Settings& settings, Frame&) { settings.strength = 4; },
        [](Settings& settings, Frame&) { settings.target_angle = std::nan(""); },
        [](Settings& settings, Frame&) { settings.model.kernels[2].d1 = -9; },
        [](Settings&, Frame& frame) { frame.source.channels = 2; },
        [](Settings&, Frame& frame) { frame.source.width = kMaxSide + 1; },
        [](Settings&, Frame& frame) { frame.target_x = 1; },
        [](Settings&, Frame& frame) { frame.area = Rect{0, 1, kWidth, kHeight}; },
        [](Settings&, Frame& frame) { frame.pixel_aspect = 0; },
        [](Settings&, Frame& frame) { frame.mask = Mask{frame.source, 4}; },
    };
    Picture source = pattern();
    for (const auto& spoil : faults) {
        Picture result;
        Settings settings = to_mobile();
        Frame frame = frame_of(source.image(), result.image());
        spoil(settings, frame);
        try {
            Executor serial;
            Engine().run(Stage::Whole, settings, frame, serial);
            require(false, "bad input was taken");
        } catch (const std::invalid_argument&) {
            require(result.values == Picture{}.values, "the target was touched");
        }
    }
}

void run(std::vector<std::string> names) {
    const std::map<std::string, void (*)()> checks{
        {"allocation", allocates_nothing_after_the_first_frame},
        {"float-mode", leaves_the_floating_point_mode_alone},
        {"abort", recovers_from_an_abort_at_any_point},
        {"window", renders_a_window_as_part_of_the_whole},
        {"depth", writes_another_depth_and_channel_count},
        {"mask", masks_by_a_channel_of_any_image_in_any_place},
        {"planes", corrects_planes_alike_on_any_threads},
        {"working-space", keeps_what_a_working_space_cannot_show},
        {"bad-input", refuses_bad_input_before_writing},
    };
    if (names.empty()) {
        for (const auto& check : checks) {
            names.push_back(check.first);
        }
    }
    for (const std::string& name : names) {
        for (const KernelKind each : {KernelKind::Step, KernelKind::Eye}) {
            kind = each;
            checks.at(name)();
        }
        std::printf("%s holds on %s\n", name.c_str(), isa_name(default_isa()));
    }
}

}  // namespace
}  // namespace screenmatch

int main(int count, char** arguments) {
    try {
        screenmatch::run({arguments + 1, arguments + count});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}

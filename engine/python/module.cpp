// screenmatch._engine: the engine for NumPy arrays. screenmatch/fast_engine.py wraps it.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "screenmatch/engine.hpp"
#include "screenmatch/thread_pool.hpp"
#include "ycbcr.hpp"

namespace py = pybind11;
using py::literals::operator""_a;

namespace screenmatch {
namespace {

// The choice that a word of the Python package names, given the words in the choices' order.
template <typename Choice>
Choice choice_from(const py::handle& from, std::initializer_list<std::string_view> words) {
    const auto word = from.cast<std::string>();
    const auto* found = std::find(words.begin(), words.end(), word);
    if (found == words.end()) {
        throw std::invalid_argument("the engine does not know '" + word + "'.");
    }
    return static_cast<Choice>(found - words.begin());
}

Display display_from(const py::handle& from) {
    const py::object gamut = from.attr("gamut");
    return {choice_from<Transfer>(from.attr("transfer"), {"gamma", "srgb", "pq", "hlg", "linear"}),
            from.attr("encoding").cast<py::tuple>()[1].cast<double>(),
            gamut.attr("chromaticities").cast<std::array<double, 8>>(),
            gamut.attr("xyz_scale").cast<double>()};
}

Kernel kernel_from(const py::handle& from) {
    const auto weights = from.attr("weights").cast<std::vector<double>>();
    const auto sigmas = from.attr("sigmas").cast<std::vector<double>>();
    Kernel kernel;
    kernel.count = static_cast<int>(weights.size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
        kernel.weights.at(i) = weights[i];
        kernel.sigmas.at(i) = sigmas.at(i);
    }
    kernel.c1 = from.attr("c1").cast<double>();
    kernel.c2 = from.attr("c2").cast<double>();
    kernel.d1 = from.attr("d1").cast<double>();
    kernel.d2 = from.attr("d2").cast<double>();
    kernel.rectify = from.attr("rectify").cast<bool>();
    return kernel;
}

Model model_from(const py::handle& from) {
    const auto kernels = from.attr("channel_kernels").cast<py::tuple>();
    return {choice_from<Update>(from.attr("update"), {"soft", "linear"}),
            from.attr("source_angle").cast<double>(),
            from.attr("scale").cast<double>(),
            from.attr("n_source").cast<double>(),
            from.attr("n_target").cast<double>(),
            choice_from<KernelKind>(from.attr("kernels"), {"step", "eye"}),
            from.attr("pivot").cast<std::optional<double>>(),
            {kernel_from(kernels[0]), kernel_from(kernels[1]), kernel_from(kernels[2])}};
}

Settings settings_from(const py::object& from) {
    Settings settings;
    settings.model = model_from(from.attr("model"));
    settings.source_angle = from.attr("source").attr("angle").cast<double>();
    settings.target_angle = from.attr("target").attr("angle").cast<double>();
    settings.strength = from.attr("strength").cast<double>();
    settings.lightness = from.attr("lightness").cast<double>();
    settings.colour = from.attr("colour").cast<double>();
    settings.tone = from.attr("tone").cast<double>();
    settings.display = display_from(from.attr("display"));
    settings.out_display = display_from(from.attr("output_display"));
    settings.peak = from.attr("peak").cast<double>();
    settings.protect = from.attr("protect").cast<bool>();
    const py::object pivot = from.attr("pivot");
    if (py::isinstance<py::str>(pivot)) {
        settings.pivot_mode = choice_from<PivotMode>(pivot, {"auto", "median", "fixed", "mean"});
    } else {
        settings.pivot_mode = PivotMode::Fixed;
        settings.pivot = pivot.cast<double>();
    }
    return settings;
}

Depth depth_of(const py::array& array) {
    switch (array.dtype().char_()) {
        case 'B':
            return Depth::Byte;
        case 'H':
            return Depth::Short;
        case 'e':
            return Depth::Half;
        case 'f':
            return Depth::Float;
        default:
            throw std::invalid_argument("the engine takes uint8, uint16, float16 and float32.");
    }
}

Image image_from(const py::array& array) {
    if (array.ndim() != 3 ||
        std::max({array.shape(0), array.shape(1), array.shape(2)}) > kMaxSide ||
        array.strides(2) != array.itemsize() ||
        (array.shape(1) > 1 && array.strides(1) != array.shape(2) * array.itemsize())) {
        throw std::invalid_argument("the engine takes rows of packed pixels.");
    }
    // One type serves sources and targets, and `run` checks that a target can be written.
    return {static_cast<std::byte*>(const_cast<void*>(array.data())),  // NOLINT(*-const-cast)
            array.strides(0),
            static_cast<int>(array.shape(1)),
            static_cast<int>(array.shape(0)),
            static_cast<int>(array.shape(2)),
            depth_of(array)};
}

Frame frame_from(const py::array& source, const std::array<int, 4>& area, double pixel_aspect,
                 bool premultiplied) {
    Frame frame;
    frame.source = image_from(source);
    frame.area = Rect{area[0], area[1], area[2], area[3]};
    frame.pixel_aspect = pixel_aspect;
    frame.premultiplied = premultiplied;
    return frame;
}

// An engine with its own threads, for one Python thread at a time.
class Worker {
  public:
    explicit Worker(const std::string& isa) : engine_(isa_named(isa)) {}

    Report run(Stage stage, const Settings& settings, Frame frame, const py::array& target,
               int threads) {
        if (!target.writeable()) {
            throw std::invalid_argument("the target is read-only.");
        }
        frame.target = image_from(target);
        const py::gil_scoped_release released;
        pool_.set_threads(threads);
        return engine_.run(stage, settings, frame, pool_);
    }

    double pivot(const Settings& settings, const Frame& frame, int threads) {
        const py::gil_scoped_release released;
        pool_.set_threads(threads);
        return engine_.measure_pivot(settings, frame, pool_);
    }

    [[nodiscard]] std::size_t scratch_bytes() const { return engine_.scratch_bytes(); }

  private:
    static Isa isa_named(const std::string& name) {
        if (const std::optional<Isa> isa = find_isa(name)) {
            return *isa;
        }
        throw std::invalid_argument("there is no instruction set named " + name + ".");
    }

    Engine engine_;
    ThreadPool pool_{1};
};

std::vector<std::string> supported_isas() {
    std::vector<std::string> names;
    for (const Isa isa : {Isa::Baseline, Isa::Avx2, Isa::Avx512}) {
        if (supported(isa)) {
            names.emplace_back(isa_name(isa));
        }
    }
    return names;
}

void define(py::module_& module) {
    module.def("supported_isas", supported_isas);
    module.def("default_isa", [] { return isa_name(default_isa()); });
    module.def("check_model", [](const py::object& model) { check(model_from(model)); });

    py::enum_<Stage>(module, "Stage")
        .value("whole", Stage::Whole)
        .value("encode", Stage::Encode)
        .value("spatial", Stage::Spatial)
        .value("decode", Stage::Decode);
    py::class_<Settings>(module, "Settings").def(py::init(&settings_from), "settings"_a);
    py::class_<Frame>(module, "Frame")
        .def(py::init(&frame_from), "source"_a, "area"_a, "pixel_aspect"_a, "premultiplied"_a,
             py::keep_alive<1, 2>());
    py::class_<Report>(module, "Report")
        .def_readonly("pivot", &Report::pivot)
        .def_readonly("pyramid", &Report::pyramid)
        .def_readonly("grid_width", &Report::grid_width)
        .def_readonly("grid_height", &Report::grid_height)
        .def_readonly("pivot_seconds", &Report::pivot_seconds)
        .def_readonly("reduce_seconds", &Report::reduce_seconds)
        .def_readonly("filter_seconds", &Report::filter_seconds)
        .def_readonly("apply_seconds", &Report::apply_seconds);
    py::class_<Worker>(module, "Worker")
        .def(py::init<const std::string&>(), "isa"_a)
        .def("run", &Worker::run, "stage"_a, "settings"_a, "frame"_a, "target"_a, "threads"_a)
        .def("pivot", &Worker::pivot, "settings"_a, "frame"_a, "threads"_a)
        .def_property_readonly("scratch_bytes", &Worker::scratch_bytes);
}

}  // namespace
}  // namespace screenmatch

PYBIND11_MODULE(_engine, module) {
    screenmatch::define(module);
    screenmatch::define_ycbcr(module);
}

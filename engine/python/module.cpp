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

#include "pictures.hpp"
#include "screenmatch/engine.hpp"
#include "screenmatch/thread_pool.hpp"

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
    if (const py::object space = from.attr("working_space"); !space.is_none()) {
        const auto index = space.attr("index").cast<std::size_t>();  // the menu's, from 1
        settings.working_space = working_space_of(spec::kWorkingSpaces.at(index - 1));
    }
    const py::object pivot = from.attr("pivot");
    if (py::isinstance<py::str>(pivot)) {
        settings.pivot_mode = choice_from<PivotMode>(pivot, {"auto", "median", "fixed", "mean"});
    } else {
        settings.pivot_mode = PivotMode::Fixed;
        settings.pivot = pivot.cast<double>();
    }
    return settings;
}

// A Frame, and the pictures that it points into.
class HeldFrame {
  public:
    HeldFrame(const py::object& source, const std::array<int, 4>& area, double pixel_aspect,
              bool premultiplied, const std::optional<py::array>& mask, bool invert_mask)
        : source_(source) {
        frame_.source = source_.image();
        frame_.area = Rect{area[0], area[1], area[2], area[3]};
        frame_.pixel_aspect = pixel_aspect;
        frame_.premultiplied = premultiplied;
        if (mask) {
            frame_.mask = Mask{mask_.emplace(*mask).image(), 0, 0, 0, invert_mask};
        }
    }

    [[nodiscard]] const Frame& frame() const { return frame_; }

  private:
    Picture source_;
    std::optional<Picture> mask_;
    Frame frame_;
};

// An engine with its own threads, for one Python thread at a time.
class Worker {
  public:
    explicit Worker(const std::string& isa) : engine_(isa_named(isa)) {}

    Report run(Stage stage, const Settings& settings, const HeldFrame& held,
               const py::object& target, int threads) {
        const Picture to(target);
        Frame frame = held.frame();
        frame.target = to.target();
        const py::gil_scoped_release released;
        return engine_.run(stage, settings, frame, pool(threads));
    }

    double pivot(const Settings& settings, const HeldFrame& held, int threads) {
        const py::gil_scoped_release released;
        return engine_.measure_pivot(settings, held.frame(), pool(threads));
    }

    void copy(const py::object& source, const py::object& target, int x, int y, int threads) {
        const Picture from(source);
        const Picture to(target);
        Frame frame;
        frame.source = from.image();
        frame.target = to.target();
        frame.target_x = x;
        frame.target_y = y;
        const py::gil_scoped_release released;
        engine_.copy(frame, pool(threads));
    }

    [[nodiscard]] std::size_t scratch_bytes() const { return engine_.scratch_bytes(); }

  private:
    static Isa isa_named(const std::string& name) {
        if (const std::optional<Isa> isa = find_isa(name)) {
            return *isa;
        }
        throw std::invalid_argument("there is no instruction set named " + name + ".");
    }

    Executor& pool(int threads) {
        pool_.set_threads(threads);
        return pool_;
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
        .value("decode", Stage::Decode)
        .value("between", Stage::Between);
    py::class_<Settings>(module, "Settings").def(py::init(&settings_from), "settings"_a);
    py::class_<HeldFrame>(module, "Frame")
        .def(py::init<const py::object&, const std::array<int, 4>&, double, bool,
                      const std::optional<py::array>&, bool>(),
             "source"_a, "area"_a, "pixel_aspect"_a, "premultiplied"_a, "mask"_a = py::none(),
             "invert_mask"_a = false);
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
        .def("copy", &Worker::copy, "source"_a, "target"_a, "x"_a, "y"_a, "threads"_a)
        .def_property_readonly("scratch_bytes", &Worker::scratch_bytes);
}

}  // namespace
}  // namespace screenmatch

PYBIND11_MODULE(_engine, module) {
    screenmatch::define(module);
}

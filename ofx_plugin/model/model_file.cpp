#include "model/model_file.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <stdexcept>

#include "model/text.hpp"
#include "model/toml.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {
namespace {

using spec::Field;
using toml::Kind;
using toml::Value;

constexpr Field kFormat{"format", "", "", {}, 1, 0};
constexpr auto kCure =
    " Run `screenmatch model FILE NEW_FILE` and load the new file: that command reads more forms, "
    "and writes the plain one.";

void require(bool condition, const std::string& problem) {
    if (!condition) {
        throw std::invalid_argument(problem);
    }
}

// A table's fields, as one format has them.
class Fields {
  public:
    Fields(const Value& table, int format) : table_(&table), format_(format) {}

    // Null if the field is left out and may be, or is a mere note in this format.
    const Value* find(const Field& field, Kind kind, const char* expected) {
        if (field.since > format_) {
            return nullptr;
        }
        const std::string name = field.name;
        const Value* found = nullptr;
        for (const auto& [key, value] : table_->members) {
            // The package reads any case and punctuation, so such a key must not pass for a note.
            if (fold(key) == fold(name)) {
                require(key == name, "'" + shown(key) + "' is not spelt '" + name + "'.");
                found = value.get();
            }
        }
        const bool optional = field.optional_since != 0 && format_ >= field.optional_since;
        require(found != nullptr || optional, "'" + name + "' is missing.");
        require(found == nullptr || found->kind == kind, name + " must be " + expected + ".");
        read_.insert(name);
        return found;
    }

    std::optional<double> number(const Field& field) {
        const Value* value = find(field, Kind::Number, "a decimal number, with no quotes");
        return value == nullptr ? std::nullopt : std::optional(value->number);
    }

    // The place of the field's word in its menu; the first if it is left out.
    template <typename Menu>
    int choice(const Field& field, const Menu& menu) {
        const Value* value = find(field, Kind::String, "text in quotes");
        std::string words;
        for (int index = 0; index < static_cast<int>(menu.size()); ++index) {
            if (value == nullptr || value->text == fold(menu[index])) {
                return index;
            }
            words += (index == 0 ? "\"" : " or \"") + fold(menu[index]) + '"';
        }
        throw std::invalid_argument(std::string(field.name) + " must be " + words + ".");
    }

    // The keys that have not been asked for, on one short line.
    [[nodiscard]] std::string others() const {
        std::string keys;
        for (const auto& member : table_->members) {
            if (read_.count(member.first) == 0) {
                keys += (keys.empty() ? "'" : ", '") + member.first + "'";
            }
        }
        return shown(keys);
    }

  private:
    const Value* table_;
    int format_;
    std::set<std::string> read_;
};

Kernel parse_kernel(const Value& table, int format) {
    Fields fields(table, format);
    const Value* weights = fields.find(spec::kKernelWeights, Kind::Array, "a list of numbers");
    const Value* sigmas = fields.find(spec::kKernelSigmas, Kind::Array, "a list of numbers");
    const std::size_t count = sigmas->items.size();
    require(weights->items.size() == count && count >= 1 && count <= kMaxGaussians,
            "there must be 1 to " + std::to_string(kMaxGaussians) + " weights and as many sigmas.");
    Kernel kernel;
    kernel.count = static_cast<int>(count);
    for (int i = 0; i < kernel.count; ++i) {
        require(weights->items[i].kind == Kind::Number && sigmas->items[i].kind == Kind::Number,
                "each weight and sigma must be a decimal number, with no quotes.");
        kernel.weights[i] = weights->items[i].number;
        kernel.sigmas[i] = sigmas->items[i].number;
    }
    kernel.c1 = fields.number(spec::kKernelC1).value_or(kernel.c1);
    kernel.c2 = fields.number(spec::kKernelC2).value_or(kernel.c2);
    kernel.d1 = fields.number(spec::kKernelD1).value_or(kernel.d1);
    kernel.d2 = fields.number(spec::kKernelD2).value_or(kernel.d2);
    const Value* rectify = fields.find(spec::kKernelRectify, Kind::Boolean, "true or false");
    kernel.rectify = rectify != nullptr && rectify->number != 0;
    require(fields.others().empty(), "a kernel has no " + fields.others() + ".");
    return kernel;
}

// Runs `read`, whose faults may be ones of form, and adds the cure for those.
template <typename Read>
auto with_cure(const Read& read) {
    try {
        return read();
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(error.what() + std::string(kCure));
    }
}

ModelFile read_fields(const Value& root, int format) {
    Fields fields(root, format);
    ModelFile file;
    file.format = static_cast<int>(fields.number(kFormat).value_or(0));
    file.name = shown(fields.find(spec::kModelName, Kind::String, "text in quotes")->text);
    Model& model = file.model;
    model.kind =
        static_cast<KernelKind>(fields.choice(spec::kModelKernels, spec::kModelKernelsMenu));
    model.update = static_cast<Update>(fields.choice(spec::kModelUpdate, spec::kModelUpdateMenu));
    model.pivot = fields.number(spec::kModelPivot);
    model.source_angle = fields.number(spec::kModelSourceAngle).value_or(0);
    model.scale = fields.number(spec::kModelScale).value_or(0);
    model.n_source = fields.number(spec::kModelNSource).value_or(0);
    model.n_target = fields.number(spec::kModelNTarget).value_or(0);
    for (int channel = 0; channel < kChannels; ++channel) {
        const Field& field = spec::kKernelTables[channel];
        const Value* table = fields.find(field, Kind::Table, "a table");
        file.has_blue_yellow = table != nullptr;  // that one comes last
        try {
            model.kernels[channel] =
                table != nullptr ? parse_kernel(*table, format) : model.kernels.at(channel - 1);
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(std::string("in the ") + field.name + " table, " +
                                        error.what());
        }
    }
    file.notes = fields.others();
    return file;
}

}  // namespace

ModelFile parse_model(std::string_view bytes) {
    const Value root = with_cure([&] { return toml::parse(bytes); });
    const double format = with_cure([&] { return Fields(root, 1).number(kFormat).value_or(0); });
    require(format >= 1 && format <= spec::kLatestModelFormat && format == std::floor(format),
            "the model is not in one of formats 1 to " + std::to_string(spec::kLatestModelFormat) +
                ", which this release reads. Upgrade the plugin.");
    ModelFile file = with_cure([&] { return read_fields(root, static_cast<int>(format)); });
    check(file.model);
    return file;
}

ModelFile read_model(const std::string& path) {
    try {
        return parse_model(read_file(path, spec::kMaxTomlBytes));
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

}  // namespace screenmatch::plugin

#include "model/model_file.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "model/spelling.hpp"
#include "model/text.hpp"
#include "model/tidy.hpp"
#include "model/toml.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {
namespace {

using spec::Field;
using toml::Kind;
using toml::Value;

constexpr Field kFormat{"format", "", "", {}, 1, 0};

void require(bool condition, const std::string& problem) {
    if (!condition) {
        throw std::invalid_argument(problem);
    }
}

// A number may stand in quotes.
double number_in(const Value& value, const std::string& what) {
    const std::optional<double> quoted = parse_decimal(trim(value.text));
    require(value.kind == Kind::Number || quoted.has_value(), what + " must be a number.");
    return quoted.value_or(value.number);
}

// A table's fields, whatever their case and punctuation, as one format has them.
class Fields {
  public:
    Fields(const Value& table, int format) : table_(&table), format_(format) {}

    // Null if the field is left out and may be, or is a mere note in this format.
    [[nodiscard]] const Value* find(const Field& field) const {
        if (field.since > format_) {
            return nullptr;
        }
        const std::string name = field.name;
        const std::string wanted = fold(name);
        const Value* found = nullptr;
        for (const auto& [spelling, value] : table_->members) {
            if (fold(spelling) == wanted) {
                require(found == nullptr,
                        "'" + name + "' is given twice, in two spellings. Delete one.");
                found = value.get();
            }
        }
        if (found == nullptr && (field.optional_since == 0 || format_ < field.optional_since)) {
            throw std::invalid_argument("'" + name + "' is missing. " + cure_for(name));
        }
        return found;
    }

    [[nodiscard]] const Value* find(const Field& field, Kind kind, const char* expected) const {
        const Value* value = find(field);
        require(value == nullptr || value->kind == kind,
                std::string(field.name) + " must be " + expected + ".");
        return value;
    }

    [[nodiscard]] std::optional<double> number(const Field& field) const {
        const Value* value = find(field);
        return value == nullptr ? std::nullopt : std::optional(number_in(*value, field.name));
    }

    // The place of the field's word in its menu; the first if it is left out.
    template <typename Menu>
    [[nodiscard]] int choice(const Field& field, const Menu& menu) const {
        const Value* value = find(field);
        std::string words;
        for (int index = 0; index < static_cast<int>(menu.size()); ++index) {
            if (value == nullptr || fold(value->text) == fold(menu[index])) {
                return index;
            }
            words += (index == 0 ? "\"" : " or \"") + fold(menu[index]) + '"';
        }
        throw std::invalid_argument(std::string(field.name) + " must be " + words + ".");
    }

  private:
    [[nodiscard]] std::string cure_for(const std::string& missing) const {
        std::vector<std::string> others;
        for (const auto& member : table_->members) {
            const auto spells = [&](const Field& field) {
                return fold(member.first) == fold(field.name);
            };
            if (std::none_of(spec::kModelFields.begin(), spec::kModelFields.end(), spells) &&
                std::none_of(spec::kKernelTables.begin(), spec::kKernelTables.end(), spells)) {
                others.push_back(member.first);
            }
        }
        const std::optional<std::string> slip = nearest(missing, others);
        return slip ? "Is '" + shown(*slip) + "' a misspelling of it?"
                    : "`screenmatch model` prints an example.";
    }

    const Value* table_;
    int format_;
};

Kernel parse_kernel(const Value& table, int format) {
    for (const auto& member : table.members) {
        const auto spells = [&](const Field& field) { return fold(member.first) == field.name; };
        require(std::any_of(spec::kKernelFields.begin(), spec::kKernelFields.end(), spells),
                "unknown key '" + shown(member.first) +
                    "'. Choose from weights, sigmas, c1, c2, d1, d2 and rectify.");
    }
    const Fields fields(table, format);
    const Value* weights = fields.find(spec::kKernelWeights, Kind::Array, "a list of numbers");
    const Value* sigmas = fields.find(spec::kKernelSigmas, Kind::Array, "a list of numbers");
    const std::size_t count = sigmas->items.size();
    require(weights->items.size() == count && count >= 1 && count <= kMaxGaussians,
            "there must be 1 to " + std::to_string(kMaxGaussians) + " weights and as many sigmas.");
    Kernel kernel;
    kernel.count = static_cast<int>(count);
    for (int i = 0; i < kernel.count; ++i) {
        kernel.weights[i] = number_in(weights->items[i], "each weight");
        kernel.sigmas[i] = number_in(sigmas->items[i], "each sigma");
    }
    kernel.c1 = fields.number(spec::kKernelC1).value_or(kernel.c1);
    kernel.c2 = fields.number(spec::kKernelC2).value_or(kernel.c2);
    kernel.d1 = fields.number(spec::kKernelD1).value_or(kernel.d1);
    kernel.d2 = fields.number(spec::kKernelD2).value_or(kernel.d2);
    const Value* rectify = fields.find(spec::kKernelRectify, Kind::Boolean, "true or false");
    kernel.rectify = rectify != nullptr && rectify->number != 0;
    return kernel;
}

int parse_format(const Value& root) {
    const double format = Fields(root, 1).number(kFormat).value_or(0);
    require(format >= 1 && format <= spec::kLatestModelFormat && format == std::floor(format),
            "the model is not in one of formats 1 to " + std::to_string(spec::kLatestModelFormat) +
                ", which this release reads. Upgrade the plugin.");
    return static_cast<int>(format);
}

ModelFile parse_text(std::string_view text) {
    const Value root = toml::parse(text);
    ModelFile file;
    file.format = parse_format(root);
    const Fields fields(root, file.format);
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
        try {
            model.kernels[channel] = table != nullptr ? parse_kernel(*table, file.format)
                                                      : model.kernels.at(channel - 1);
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(std::string("in the ") + field.name + " table, " +
                                        error.what());
        }
    }
    file.has_blue_yellow = fields.find(spec::kKernelTables.back()) != nullptr;
    check(model);
    file.doubts = doubts_about(root, file.format);
    return file;
}

}  // namespace

ModelFile parse_model(std::string_view bytes) {
    const std::string text = decode_text(bytes);
    try {
        return parse_text(text);
    } catch (const std::invalid_argument&) {
        return parse_text(tidy(text));
    }
}

ModelFile read_model(const std::string& path) {
    try {
        return parse_model(read_file(path, spec::kMaxTomlBytes));
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

}  // namespace screenmatch::plugin

#include "model/model_file.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <stdexcept>

#include "model/text.hpp"
#include "model/tidy.hpp"
#include "model/toml.hpp"

namespace screenmatch::plugin {
namespace {

using toml::Kind;
using toml::Value;

constexpr int kFormat = 1;
constexpr std::size_t kMaxBytes = 1 << 20;
constexpr std::size_t kMaxShownBytes = 80;

void require(bool condition, const std::string& problem) {
    if (!condition) {
        throw std::invalid_argument(problem);
    }
}

// Text from a file, fit for a host's panel. Nuke runs what stands in square brackets as a script,
// and other hosts read angle brackets as markup.
std::string shown(std::string_view text) {
    std::size_t size = std::min(text.size(), kMaxShownBytes);
    while (size < text.size() && (text[size] & 0xc0) == 0x80) {  // inside a UTF-8 character
        --size;
    }
    std::string line(text.substr(0, size));
    const auto unsafe = [](char character) {
        return static_cast<unsigned char>(character) < 0x20 ||
               std::string_view("[]<>$\\\x7f").find(character) != std::string_view::npos;
    };
    std::replace_if(line.begin(), line.end(), unsafe, ' ');
    return line;
}

// The value of a key, whatever its case and punctuation; null if there is none.
const Value* find(const Value& table, const std::string& key) {
    const Value* found = nullptr;
    const std::string wanted = fold(key);
    for (const auto& [spelling, value] : table.members) {
        if (fold(spelling) == wanted) {
            require(found == nullptr,
                    "'" + key + "' is given twice, in two spellings. Delete one.");
            found = value.get();
        }
    }
    return found;
}

const Value& member(const Value& table, const std::string& key) {
    const Value* found = find(table, key);
    require(found != nullptr,
            "'" + key + "' is missing. `screenmatch model fitted` prints an example.");
    return *found;
}

const Value& member(const Value& table, const std::string& key, Kind kind, const char* expected) {
    const Value& value = member(table, key);
    require(value.kind == kind, key + " must be " + expected + ".");
    return value;
}

// A number may stand in quotes.
double number(const Value& value, const std::string& what) {
    const std::optional<double> quoted = parse_decimal(trim(value.text));
    require(value.kind == Kind::Number || quoted.has_value(), what + " must be a number.");
    return quoted.value_or(value.number);
}

double number_at(const Value& table, const std::string& key) {
    return number(member(table, key), key);
}

Kernel parse_kernel(const Value& table) {
    constexpr std::array kKeys{"weights", "sigmas", "c1", "c2", "d1", "d2", "rectify"};
    for (const auto& [key, value] : table.members) {
        require(std::find(kKeys.begin(), kKeys.end(), fold(key)) != kKeys.end(),
                "unknown key '" + shown(key) +
                    "'. Choose from weights, sigmas, c1, c2, d1, d2 and rectify.");
    }
    const auto& weights = member(table, "weights", Kind::Array, "a list of numbers").items;
    const auto& sigmas = member(table, "sigmas", Kind::Array, "a list of numbers").items;
    require(weights.size() == sigmas.size() && !sigmas.empty() && sigmas.size() <= kMaxGaussians,
            "there must be 1 to " + std::to_string(kMaxGaussians) + " weights and as many sigmas.");
    Kernel kernel;
    kernel.count = static_cast<int>(sigmas.size());
    for (int i = 0; i < kernel.count; ++i) {
        kernel.weights[i] = number(weights[i], "each weight");
        kernel.sigmas[i] = number(sigmas[i], "each sigma");
    }
    kernel.c1 = number_at(table, "c1");
    kernel.c2 = number_at(table, "c2");
    kernel.d1 = number_at(table, "d1");
    kernel.d2 = number_at(table, "d2");
    kernel.rectify = find(table, "rectify") != nullptr &&
                     member(table, "rectify", Kind::Boolean, "true or false").number != 0;
    return kernel;
}

Kernel kernel_at(const Value& root, const std::string& key) {
    const Value& table = member(root, key, Kind::Table, "a table");
    try {
        return parse_kernel(table);
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument("in the " + key + " table, " + error.what());
    }
}

NamedModel parse_text(std::string_view text) {
    const Value root = toml::parse(text);
    require(number_at(root, "format") == kFormat,
            "the model is not in format " + std::to_string(kFormat) +
                ", which this release reads. Upgrade the plugin.");
    const std::string update = fold(member(root, "update").text);
    require(update == "soft" || update == "linear", R"(update must be "soft" or "linear".)");
    const Model model{update == "soft" ? Update::Soft : Update::Linear,
                      number_at(root, "source_angle"),
                      number_at(root, "scale"),
                      number_at(root, "n_source"),
                      number_at(root, "n_target"),
                      kernel_at(root, "achromatic"),
                      kernel_at(root, "chromatic")};
    check(model);
    return {shown(member(root, "name", Kind::String, "text in quotes").text), model};
}

}  // namespace

NamedModel parse_model(std::string_view bytes) {
    const std::string text = decode_text(bytes);
    try {
        return parse_text(text);
    } catch (const std::invalid_argument&) {
        return parse_text(tidy(text));
    }
}

NamedModel read_model(const std::string& path) {
    try {
        return parse_model(read_file(path, kMaxBytes));
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

}  // namespace screenmatch::plugin

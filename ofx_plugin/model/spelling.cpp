#include "model/spelling.hpp"

#include <algorithm>
#include <string_view>

#include "model/text.hpp"
#include "model/tidy.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {
namespace {

constexpr double kNear = 0.8;
constexpr int kMaxDoubts = 3;

// The longest run that two words share, and so on to either side of it, as Python's difflib counts.
std::size_t letters_shared(std::string_view first, std::string_view second) {
    std::size_t longest = 0;
    std::size_t in_first = 0;
    std::size_t in_second = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
        for (std::size_t j = 0; j < second.size(); ++j) {
            const auto start = first.begin() + i;
            const auto run = static_cast<std::size_t>(
                std::mismatch(start, first.end(), second.begin() + j, second.end()).first - start);
            if (run > longest) {
                longest = run;
                in_first = i;
                in_second = j;
            }
        }
    }
    return longest == 0
               ? 0
               : longest + letters_shared(first.substr(0, in_first), second.substr(0, in_second)) +
                     letters_shared(first.substr(in_first + longest),
                                    second.substr(in_second + longest));
}

bool looks_like_kernel(const toml::Value& table) {
    return std::any_of(table.members.begin(), table.members.end(), [](const auto& member) {
        const std::string key = fold(member.first);
        return key == spec::kKernelWeights.name || key == spec::kKernelSigmas.name;
    });
}

// What to add about a key, or nothing if it is a field of this format or a plain note.
std::optional<std::string> advice_on(const std::string& key, const toml::Value& value, int format) {
    static const auto fields = [] {
        std::vector<spec::Field> all(spec::kModelFields.begin(), spec::kModelFields.end());
        all.insert(all.end(), spec::kKernelTables.begin(), spec::kKernelTables.end());
        return all;
    }();
    const std::string folded = fold(key);
    std::vector<std::string> names;
    for (const spec::Field& field : fields) {
        if (folded == fold(field.name)) {
            return field.since <= format
                       ? std::nullopt
                       : std::optional("It needs format = " + std::to_string(field.since) + ".");
        }
        names.emplace_back(field.name);
    }
    if (const auto meant = nearest(key, names)) {
        return "Did you mean '" + *meant + "'?";
    }
    if (!looks_like_kernel(value) &&
        std::none_of(value.items.begin(), value.items.end(), looks_like_kernel)) {
        return std::nullopt;
    }
    std::string kernels;
    for (const spec::Field& table : spec::kKernelTables) {
        kernels.append(kernels.empty() ? "" : ", ").append(table.name);
    }
    return "The kernels are " + kernels + ".";
}

}  // namespace

std::optional<std::string> nearest(const std::string& name,
                                   const std::vector<std::string>& others) {
    const std::string wanted = fold(name);
    std::optional<std::string> found;
    double best = kNear;
    for (const std::string& other : others) {
        const std::string folded = fold(other);
        const double mean = static_cast<double>(wanted.size() + folded.size()) / 2;
        // Words of very different lengths cannot be near, and a long one would take long.
        if (static_cast<double>(std::min(wanted.size(), folded.size())) / mean >= best) {
            const double likeness = static_cast<double>(letters_shared(folded, wanted)) / mean;
            found = likeness >= best ? other : found;
            best = std::max(best, likeness);
        }
    }
    return found;
}

std::string doubts_about(const toml::Value& root, int format) {
    std::string doubts;
    int count = 0;
    for (const auto& [key, value] : root.members) {
        if (const auto advice = advice_on(key, *value, format)) {
            doubts += count == 0 ? "the " : " The ";
            doubts += value->kind == toml::Kind::Table ? "table '" : "key '";
            doubts += shown(key) + "' has no effect. " + *advice;
            if (++count == kMaxDoubts) {
                break;
            }
        }
    }
    return doubts;
}

}  // namespace screenmatch::plugin

#include "controls/menus.hpp"

#include <map>
#include <string_view>

#include "generated.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {
namespace {

template <typename Rows>
Labels labels_of(const Rows& rows, std::map<int, const char*> entries) {
    for (const auto& row : rows) {
        entries.emplace(row.index, row.label);
    }
    Labels labels(entries.size());
    for (const auto& [index, label] : entries) {
        labels.at(index) = label;
    }
    return labels;
}

}  // namespace

Labels screen_labels() {
    return labels_of(spec::kScreens, {{spec::kCustomAngleIndex, "Custom angle"},
                                      {spec::kDiagonalIndex, "Diagonal and distance"}});
}

Labels display_labels() {
    return labels_of(spec::kDisplays, {{spec::kFromHostIndex, "From host"}});
}

Labels working_space_labels() {
    return labels_of(spec::kWorkingSpaces, {{kNoWorkingSpace, "None"}});
}

Labels model_labels() {
    return labels_of(spec::kModels, {{kLoadedModel, "Loaded model"}});
}

const ModelFile& builtin_model(int choice) {
    static const auto models = [] {
        std::map<std::string_view, ModelFile> parsed;
        for (const ModelText& model : kBuiltinModels) {
            parsed.emplace(model.name, parse_model(model.toml));
        }
        return parsed;
    }();
    return models.at(row_at(spec::kModels, choice).name);
}

}  // namespace screenmatch::plugin

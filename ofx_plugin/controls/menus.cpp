#include "controls/menus.hpp"

#include "generated.hpp"

namespace screenmatch::plugin {

std::vector<const char*> model_labels() {
    std::vector<const char*> labels{"Loaded model"};
    for (const ModelText& model : kBuiltinModels) {
        labels.push_back(model.label);
    }
    return labels;
}

const NamedModel& builtin_model(int choice) {
    static const std::vector<NamedModel> models = [] {
        std::vector<NamedModel> parsed;
        for (const ModelText& model : kBuiltinModels) {
            parsed.push_back(parse_model(model.toml));
        }
        return parsed;
    }();
    return models.at(choice - kFitted);
}

}  // namespace screenmatch::plugin

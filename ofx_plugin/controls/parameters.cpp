#include "controls/parameters.hpp"

#include <memory>
#include <stdexcept>

namespace screenmatch::plugin {

Parameters::Parameters(const Suites& suites, ofx::Effect* effect) : suites_(suites) {
    expect(suites.effect->getParamSet(effect, &set_), "the parameters");
    for (const Control& control : controls()) {
        if (control.kind != Kind::Group) {
            Entry& entry = entries_[control.name];
            entry.control = &control;
            expect(suites.parameter->paramGetHandle(set_, control.name.c_str(), &entry.handle,
                                                    &entry.properties),
                   control.name);
        }
    }
}

double Parameters::number(std::string_view name, double time) const {
    const Entry& entry = entries_.at(name);
    const Control& control = *entry.control;
    if (control.kind == Kind::Number) {
        double value = 0;
        expect(suites_.parameter->paramGetValueAtTime(entry.handle, time, &value), name);
        return value;
    }
    int value = 0;
    expect(suites_.parameter->paramGetValueAtTime(entry.handle, time, &value), name);
    if (control.kind == Kind::Menu &&
        (value < 0 || value >= static_cast<int>(control.options.size()))) {
        throw std::invalid_argument("the menu '" + control.label + "' has no entry " +
                                    std::to_string(value) +
                                    ". If a later release saved the project, upgrade the plugin.");
    }
    return value;
}

std::string Parameters::text(std::string_view name, double time) const {
    const char* value = nullptr;
    expect(suites_.parameter->paramGetValueAtTime(entries_.at(name).handle, time, &value), name);
    return value == nullptr ? "" : value;
}

void Parameters::set(std::string_view name, double value) {
    const Entry& entry = entries_.at(name);
    expect(entry.control->kind == Kind::Number
               ? suites_.parameter->paramSetValue(entry.handle, value)
               : suites_.parameter->paramSetValue(entry.handle, static_cast<int>(value)),
           name);
}

void Parameters::set(std::string_view name, const std::string& value) {
    expect(suites_.parameter->paramSetValue(entries_.at(name).handle, value.c_str()), name);
}

void Parameters::edit(const char* label, const std::function<void()>& edits) {
    const bool begun = suites_.parameter->paramEditBegin(set_, label) == ofx::kStatOK;
    const std::unique_ptr<ofx::ParamSet, ofx::Status (*)(ofx::ParamSet*)> end(
        begun ? set_ : nullptr, suites_.parameter->paramEditEnd);
    edits();
}

void Parameters::enable(std::string_view name, bool enabled) {
    Properties properties(suites_, entries_.at(name).properties);
    if (properties.integer(ofx::kParamPropEnabled) != (enabled ? 1 : 0)) {
        properties.set(ofx::kParamPropEnabled, enabled ? 1 : 0);
    }
}

}  // namespace screenmatch::plugin

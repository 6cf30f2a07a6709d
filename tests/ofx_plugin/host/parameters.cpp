// The parameter suite, and the undo stack behind it.
#include <cstdarg>
#include <string_view>
#include <utility>

#include "host.hpp"

namespace {

using ofx::kStatOK;
using ofx::Param;
using ofx::ParamSet;
using ofx::PropertySet;
using ofx::Status;

// Each step has the values that it replaced. Only the main thread edits.
std::vector<std::map<std::string, Value>> steps;
enum class Edit : char { None, Begun, Joined } edit = Edit::None;

Status define_param(ParamSet* set, const char* type, const char* name, PropertySet** result) {
    during({ofx::kImageEffectActionDescribeInContext}, "paramDefine");
    require(set->params.count(name) == 0, std::string(name) + " is defined twice");
    const std::string kind = std::string(type).substr(std::string_view("OfxParamType").size());
    if (kind == "Page" && quirk("no pages")) {
        return kUnknown;
    }
    set->params[name].type = kind;
    set->params[name].name = name;
    PropertySet& own = *(*result = &set->params[name].properties);
    own.values = {{"type", {kind}}, {ofx::kParamPropEnabled, {1}}};
    allow(own, "",
          {"PropLabel", "PropShortLabel", "PropLongLabel", "ParamPropHint", "ParamPropScriptName",
           "ParamPropParent"});
    allow(own, 0, {"ParamPropEnabled"});
    if (kind == "Group") {
        allow(own, 0, {"ParamPropGroupOpen"});
    } else if (kind == "Page") {
        allow(own, "", {"ParamPropPageChild"});
    } else if (kind != "PushButton") {
        const Value zero = kind == "Double" ? Value(0.0) : kind == "String" ? Value("") : Value(0);
        allow(own, zero, {"ParamPropDefault"});
        allow(own, 0, {"ParamPropAnimates", "ParamPropEvaluateOnChange", "ParamPropCanUndo"});
        if (kind == "Double" || kind == "Integer") {
            allow(own, zero,
                  {"ParamPropMin", "ParamPropMax", "ParamPropDisplayMin", "ParamPropDisplayMax"});
        }
        if (kind == "Double") {
            allow(own, 0.0, {"ParamPropIncrement"});
            allow(own, 0, {"ParamPropDigits"});
        } else if (kind == "Choice") {
            allow(own, "", {"ParamPropChoiceOption"});
        } else if (kind == "String") {
            allow(own, "", {"ParamPropStringMode"});
        }
    }
    return kStatOK;
}

Status get_param(ParamSet* set, const char* name, Param** param, PropertySet** properties) {
    *param = &set->params.at(name);
    (*param)->set = set;
    *properties = &(*param)->properties;
    return kStatOK;
}

Status get_value(Param* param, double time, ...) {
    const Value& value = value_at(*param, time);
    std::va_list results;
    va_start(results, time);
    if (const auto* text = std::get_if<std::string>(&value)) {
        *va_arg(results, const char**) = text->c_str();
    } else if (const auto* number = std::get_if<double>(&value)) {
        *va_arg(results, double*) = *number;
    } else {
        *va_arg(results, int*) = std::get<int>(value);
    }
    va_end(results);
    return kStatOK;
}

void report_change(ofx::Effect& effect, const std::string& name) {
    PropertySet in{{{ofx::kPropName, {name}}, {ofx::kPropChangeReason, {ofx::kChangePluginEdited}}},
                   {}};
    world.plugin->mainEntry(ofx::kActionInstanceChanged, &effect, &in, nullptr);
}

// Natron keeps no change outside an edit. Other hosts make each such change a step.
void record(const Param& param, const Value& replaced, Edit then) {
    const auto can_undo = param.properties.values.find(ofx::kParamPropCanUndo);
    if ((then == Edit::None && quirk("Natron's undo")) ||
        (can_undo != param.properties.values.end() && can_undo->second == Values{0})) {
        return;
    }
    if (then != Edit::Joined) {
        steps.emplace_back();
    }
    steps.back().emplace(param.name, replaced);
}

Status set_value(Param* param, ...) {
    during({ofx::kActionInstanceChanged}, "paramSetValue");
    std::va_list given;
    va_start(given, param);
    const Value value = param->type == "String"   ? Value(va_arg(given, const char*))
                        : param->type == "Double" ? Value(va_arg(given, double))
                                                  : Value(va_arg(given, int));
    va_end(given);
    const Value replaced = value_at(*param, 0);
    const Edit then = std::exchange(edit, edit == Edit::None ? edit : Edit::Joined);
    param->keys = {{0, value}};
    if (value != replaced) {
        report_change(*param->set->effect, param->name);
        // Natron ends an edit whenever an action returns, that one included.
        edit = quirk("Natron's undo") ? Edit::None : edit;
    }
    record(*param, replaced, then);
    return kStatOK;
}

Status begin_edit(ParamSet* set, const char* /*label*/) {
    during({ofx::kActionInstanceChanged}, "paramEditBegin");
    require(set->open_edits++ == 0, "edits are nested");
    edit = Edit::Begun;
    return kStatOK;
}

Status end_edit(ParamSet* set) {
    require(set->open_edits-- == 1, "an edit was ended that had not begun");
    edit = Edit::None;
    return kStatOK;
}

}  // namespace

ofx::ParameterSuiteV1 parameter_suite() {
    return {define_param, get_param, {}, get_value, {}, set_value, {}, begin_edit, end_edit};
}

void check_pages(const ParamSet& set) {
    for (const auto& [name, param] : set.params) {
        const auto children = param.properties.values.find(ofx::kParamPropPageChild);
        if (children != param.properties.values.end()) {
            for (const Value& child : children->second) {
                const std::string& type = set.params.at(text_of(child)).type;
                require(type != "Group" && type != "Page", name + " lists " + text_of(child));
            }
        }
    }
}

void undo(ofx::Effect& effect) {
    require(!steps.empty(), "there is nothing to undo");
    const std::map<std::string, Value> step = std::move(steps.back());
    steps.pop_back();
    for (const auto& [name, value] : step) {
        effect.params.params.at(name).keys = {{0, value}};
    }
    PropertySet in{{{ofx::kPropName, {step.begin()->first}},
                    {ofx::kPropChangeReason, {ofx::kChangePluginEdited}}},
                   {}};
    send(*world.plugin, ofx::kActionInstanceChanged, &effect, &in);
}

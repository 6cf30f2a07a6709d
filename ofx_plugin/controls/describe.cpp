#include "controls/describe.hpp"

#include <cmath>
#include <utility>

#include "controls/controls.hpp"
#include "generated.hpp"

namespace screenmatch::plugin {
namespace {

template <typename Texts>
void set_list(Properties& properties, const char* name, const Texts& texts) {
    int index = 0;
    for (const char* text : texts) {
        properties.set(name, text, index++);
    }
}

const char* type_of(Kind kind) {
    switch (kind) {
        case Kind::Group:
            return ofx::kParamTypeGroup;
        case Kind::Button:
            return ofx::kParamTypePushButton;
        case Kind::Menu:
            return ofx::kParamTypeChoice;
        case Kind::Switch:
            return ofx::kParamTypeBoolean;
        case Kind::Count:
            return ofx::kParamTypeInteger;
        case Kind::Number:
            return ofx::kParamTypeDouble;
        default:
            return ofx::kParamTypeString;
    }
}

// Resolve clamps a number to ±1 unless both ranges are set.
template <typename Value>
void describe_numbers(Properties& properties, const Control& control) {
    for (const auto& [name, value] : {std::pair{ofx::kParamPropMin, control.limits.low},
                                      {ofx::kParamPropMax, control.limits.high},
                                      {ofx::kParamPropDisplayMin, control.slider.low},
                                      {ofx::kParamPropDisplayMax, control.slider.high},
                                      {ofx::kParamPropDefault, control.initial}}) {
        properties.set(name, static_cast<Value>(value));
    }
}

// No control is secret, since Nuke could never show it again; those not in use are disabled.
void describe_control(Properties properties, const Control& control) {
    properties.set(ofx::kPropLabel, control.label.c_str());
    properties.set(ofx::kParamPropHint, control.hint.c_str());
    properties.set(ofx::kParamPropScriptName, control.name.c_str());
    if (control.kind == Kind::Group) {
        properties.set(ofx::kParamPropGroupOpen, static_cast<int>(control.initial));
        return;
    }
    properties.set(ofx::kParamPropParent, control.group.c_str());
    if (control.kind == Kind::Button) {
        return;
    }
    properties.set(ofx::kParamPropAnimates, control.animates ? 1 : 0);
    switch (control.kind) {
        case Kind::Number:
            describe_numbers<double>(properties, control);
            properties.set(ofx::kParamPropDigits, control.digits);
            properties.set(ofx::kParamPropIncrement, std::pow(10.0, -control.digits));
            break;
        case Kind::Count:
            describe_numbers<int>(properties, control);
            break;
        case Kind::Path:
            properties.set(ofx::kParamPropStringMode, ofx::kParamStringIsFilePath);
            [[fallthrough]];
        case Kind::Text:
            properties.set(ofx::kParamPropDefault, "");
            properties.set(ofx::kParamPropEvaluateOnChange, 0);
            break;
        default:
            set_list(properties, ofx::kParamPropChoiceOption, control.options);
            properties.set(ofx::kParamPropDefault, static_cast<int>(control.initial));
    }
}

}  // namespace

// "No spatial awareness" is left unclaimed: Resolve would run the node while it generates LUTs.
void describe(const Suites& suites, ofx::Effect* effect) {
    Properties properties = Properties::of(suites, effect);
    properties.set(ofx::kPropLabel, "ScreenMatch");
    properties.set(ofx::kImageEffectPluginPropGrouping, "Color");
    properties.set(ofx::kPropVersionLabel, kVersion);
    properties.set(ofx::kPropPluginDescription,
                   "Pre-corrects a picture so that it looks the same on a screen of another size "
                   "(Canham et al. 2021). Put it after the display transform.");
    set_list(properties, ofx::kImageEffectPropSupportedContexts,
             std::array{ofx::kImageEffectContextFilter, ofx::kImageEffectContextGeneral});
    set_list(properties, ofx::kImageEffectPropSupportedPixelDepths,
             std::array{ofx::kBitDepthFloat, ofx::kBitDepthHalf, ofx::kBitDepthShort,
                        ofx::kBitDepthByte});
    // Each pixel depends on the whole frame, so the host must neither tile nor slice it.
    properties.set(ofx::kImageEffectPropSupportsTiles, 0);
    properties.set(ofx::kImageEffectPluginPropHostFrameThreading, 0);
    properties.set(ofx::kImageEffectPluginRenderThreadSafety, ofx::kImageEffectRenderFullySafe);
}

void describe_in_context(const Suites& suites, ofx::Effect* effect) {
    ofx::PropertySet* handle = nullptr;
    for (const char* name :
         {ofx::kImageEffectSimpleSourceClipName, ofx::kImageEffectOutputClipName}) {
        expect(suites.effect->clipDefine(effect, name, &handle), "a clip");
        Properties clip(suites, handle);
        set_list(clip, ofx::kImageEffectPropSupportedComponents,
                 std::array{ofx::kImageComponentRGBA, ofx::kImageComponentRGB});
        clip.set(ofx::kImageEffectPropSupportsTiles, 0);
    }

    ofx::ParamSet* set = nullptr;
    expect(suites.effect->getParamSet(effect, &set), "the parameters");
    // Some hosts lay controls out by group and others by page.
    const bool paged = suites.parameter->paramDefine(set, ofx::kParamTypePage, "Controls",
                                                     &handle) == ofx::kStatOK;
    Properties page(suites, paged ? handle : nullptr);
    int index = 0;
    for (const Control& control : controls()) {
        const char* name = control.name.c_str();
        expect(suites.parameter->paramDefine(set, type_of(control.kind), name, &handle), name);
        describe_control({suites, handle}, control);
        page.set(ofx::kParamPropPageChild, name, index++);
    }
}

}  // namespace screenmatch::plugin

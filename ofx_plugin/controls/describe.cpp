#include "controls/describe.hpp"

#include <cmath>
#include <utility>

#include "generated.hpp"
#include "host/properties.hpp"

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

void describe_text(Properties& properties, const Control& control) {
    properties.set(ofx::kParamPropDefault, control.text.c_str());
    // No text affects a render, but Natron can undo only what claims to.
    properties.set(ofx::kParamPropEvaluateOnChange, control.kind == Kind::Text ? 1 : 0);
    if (control.kind == Kind::Path) {
        properties.set(ofx::kParamPropStringMode, ofx::kParamStringIsFilePath);
    } else if (control.kind == Kind::Readout) {
        // Not a label, whose text Nuke and Resolve are reported never to update.
        properties.set(ofx::kParamPropStringMode, ofx::kParamStringIsMultiLine);
        properties.set(ofx::kParamPropEnabled, 0);
        properties.set(ofx::kParamPropCanUndo, 0);
    }
}

// No control is secret, since Nuke could never show it again.
void describe_control(Properties properties, const Control& control) {
    properties.set(ofx::kPropLabel, control.label.c_str());
    properties.set(ofx::kPropShortLabel, control.short_label.c_str());
    properties.set(ofx::kPropLongLabel, control.label.c_str());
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
        case Kind::Text:
        case Kind::Path:
        case Kind::Readout:
            describe_text(properties, control);
            break;
        default:
            set_list(properties, ofx::kParamPropChoiceOption, control.options);
            properties.set(ofx::kParamPropDefault, static_cast<int>(control.initial));
    }
}

}  // namespace

// "No spatial awareness" is left unclaimed: Resolve would run the node while it generates LUTs.
void describe(const Host& host, ofx::Effect* effect) {
    Properties properties = Properties::of(host, effect);
    // Resolve's Cut page is reported to read the long label alone.
    for (const char* label : {ofx::kPropLabel, ofx::kPropShortLabel, ofx::kPropLongLabel}) {
        properties.set(label, "ScreenMatch");
    }
    properties.set(ofx::kImageEffectPluginPropGrouping, "Color");
    properties.set(ofx::kPropVersionLabel, kVersion);
    properties.set(ofx::kPropPluginDescription,
                   "Pre-corrects a picture so that it looks the same on a screen of another size "
                   "(Canham et al. 2021). Put it after the display transform, or choose a "
                   "Working space.");
    set_list(properties, ofx::kImageEffectPropSupportedContexts,
             std::array{ofx::kImageEffectContextFilter, ofx::kImageEffectContextGeneral});
    set_list(properties, ofx::kImageEffectPropSupportedPixelDepths,
             std::array{ofx::kBitDepthFloat, ofx::kBitDepthHalf, ofx::kBitDepthShort,
                        ofx::kBitDepthByte});
    // The filter is sized by the whole picture, so the host must neither tile nor slice it.
    properties.set(ofx::kImageEffectPropSupportsTiles, 0);
    properties.set(ofx::kImageEffectPluginPropHostFrameThreading, 0);
    properties.set(ofx::kImageEffectPluginRenderThreadSafety, ofx::kImageEffectRenderFullySafe);
    // This asks the host to name the input's colourspace. None is preferred, so none is converted.
    properties.set(ofx::kImageEffectPropColourManagementStyle,
                   ofx::kImageEffectColourManagementFull);
    properties.set(ofx::kImageEffectPropColourManagementAvailableConfigs, ofx::kConfigIdentifier);
}

void describe_in_context(const Host& host, ofx::Effect* effect, Version version) {
    ofx::PropertySet* handle = nullptr;
    for (const char* name :
         {ofx::kImageEffectSimpleSourceClipName, ofx::kImageEffectOutputClipName}) {
        expect(host.effect.clipDefine(effect, name, &handle), "a clip");
        Properties clip(host, handle);
        set_list(clip, ofx::kImageEffectPropSupportedComponents,
                 std::array{ofx::kImageComponentRGBA, ofx::kImageComponentRGB});
        clip.set(ofx::kImageEffectPropSupportsTiles, 0);
    }

    // After Source, or Natron makes it the main input. The node works where it is turned down.
    if (host.effect.clipDefine(effect, ofx::kMaskClipName, &handle) == ofx::kStatOK) {
        Properties mask(host, handle);
        mask.set(ofx::kImageEffectPropSupportedComponents, ofx::kImageComponentAlpha);
        mask.set(ofx::kImageEffectPropSupportsTiles, 0);
        mask.set(ofx::kImageClipPropOptional, 1);
        mask.set(ofx::kImageClipPropIsMask, 1);
    }

    ofx::ParamSet* set = nullptr;
    expect(host.effect.getParamSet(effect, &set), "the parameters");
    // Some hosts lay controls out by group and others by page. A page may not list a group.
    const bool paged =
        host.parameter.paramDefine(set, ofx::kParamTypePage, "Controls", &handle) == ofx::kStatOK;
    Properties page(host, paged ? handle : nullptr);
    int index = 0;
    for (const Control& control : controls(version)) {
        const char* name = control.name.c_str();
        expect(host.parameter.paramDefine(set, type_of(control.kind), name, &handle), name);
        describe_control({host, handle}, control);
        if (control.kind != Kind::Group) {
            page.set(ofx::kParamPropPageChild, name, index++);
        }
    }
}

}  // namespace screenmatch::plugin

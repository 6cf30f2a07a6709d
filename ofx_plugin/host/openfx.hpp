// The part of the OpenFX 1.5 binary interface that the plugin uses.
//
// A constant here named kX is the specification's kOfxX. A suite is a table of the host's
// functions: each is declared up to the last entry that we call, with gaps for the others.
#pragma once

namespace ofx {

using Status = int;
constexpr Status kStatOK = 0;
constexpr Status kStatFailed = 1;
constexpr Status kStatErrMissingHostFeature = 4;
constexpr Status kStatErrUnsupported = 5;
constexpr Status kStatErrExists = 6;
constexpr Status kStatErrMemory = 8;
constexpr Status kStatErrBadHandle = 9;
constexpr Status kStatReplyDefault = 14;
constexpr Status kStatErrImageFormat = 1000;

// What the host owns, and we only point to.
struct PropertySet;
struct Effect;
struct Clip;
struct ParamSet;
struct Param;

// x1 <= x < x2 and y1 <= y < y2, with y upwards.
struct RectD {
    double x1, y1, x2, y2;
};

struct Host {
    PropertySet* host;
    const void* (*fetchSuite)(PropertySet*, const char* name, int version);
};

struct Plugin {
    const char* pluginApi;
    int apiVersion;
    const char* pluginIdentifier;
    unsigned pluginVersionMajor;
    unsigned pluginVersionMinor;
    void (*setHost)(Host*);
    Status (*mainEntry)(const char* action, const void* effect, PropertySet* in, PropertySet* out);
};
constexpr auto kImageEffectPluginApi = "OfxImageEffectPluginAPI";
constexpr int kImageEffectPluginApiVersion = 1;

using Gap = void (*)();

constexpr auto kPropertySuite = "OfxPropertySuite";
struct PropertySuiteV1 {
    Status (*propSetPointer)(PropertySet*, const char* name, int index, void*);
    Status (*propSetString)(PropertySet*, const char* name, int index, const char*);
    Status (*propSetDouble)(PropertySet*, const char* name, int index, double);
    Status (*propSetInt)(PropertySet*, const char* name, int index, int);
    Gap set_several[4];
    Status (*propGetPointer)(PropertySet*, const char* name, int index, void**);
    Status (*propGetString)(PropertySet*, const char* name, int index, char**);
    Status (*propGetDouble)(PropertySet*, const char* name, int index, double*);
    Status (*propGetInt)(PropertySet*, const char* name, int index, int*);
};

constexpr auto kImageEffectSuite = "OfxImageEffectSuite";
struct ImageEffectSuiteV1 {
    Status (*getPropertySet)(Effect*, PropertySet**);
    Status (*getParamSet)(Effect*, ParamSet**);
    Status (*clipDefine)(Effect*, const char* name, PropertySet**);
    Status (*clipGetHandle)(Effect*, const char* name, Clip**, PropertySet**);
    Gap clip_properties[1];
    Status (*clipGetImage)(Clip*, double time, const RectD* region, PropertySet** image);
    Status (*clipReleaseImage)(PropertySet* image);
    Status (*clipGetRegionOfDefinition)(Clip*, double time, RectD*);
    int (*abort)(Effect*);
};

constexpr auto kParameterSuite = "OfxParameterSuite";
struct ParameterSuiteV1 {
    Status (*paramDefine)(ParamSet*, const char* type, const char* name, PropertySet**);
    Status (*paramGetHandle)(ParamSet*, const char* name, Param**, PropertySet**);
    Gap properties_and_current_value[3];
    Status (*paramGetValueAtTime)(Param*, double time, ...);
    Gap calculus[2];
    Status (*paramSetValue)(Param*, ...);
    Gap keys_and_copying[7];
    Status (*paramEditBegin)(ParamSet*, const char* undo_label);
    Status (*paramEditEnd)(ParamSet*);
};

constexpr auto kMultiThreadSuite = "OfxMultiThreadSuite";
struct MultiThreadSuiteV1 {
    Status (*multiThread)(void (*task)(unsigned index, unsigned count, void*), unsigned, void*);
    Status (*multiThreadNumCPUs)(unsigned*);
};

constexpr auto kMessageSuite = "OfxMessageSuite";
struct MessageSuiteV1 {
    Status (*message)(void* effect, const char* type, const char* id, const char* format, ...);
};
struct MessageSuiteV2 {
    Status (*message)(void* effect, const char* type, const char* id, const char* format, ...);
    Status (*setPersistentMessage)(void* effect, const char* type, const char* id,
                                   const char* format, ...);
    Status (*clearPersistentMessage)(void* effect);
};
constexpr auto kMessageError = "OfxMessageError";
constexpr auto kMessageWarning = "OfxMessageWarning";

// Actions and their arguments.
constexpr auto kActionLoad = "OfxActionLoad";
constexpr auto kActionUnload = "OfxActionUnload";
constexpr auto kActionDescribe = "OfxActionDescribe";
constexpr auto kActionCreateInstance = "OfxActionCreateInstance";
constexpr auto kActionDestroyInstance = "OfxActionDestroyInstance";
constexpr auto kActionInstanceChanged = "OfxActionInstanceChanged";
constexpr auto kActionBeginInstanceEdit = "OfxActionBeginInstanceEdit";
constexpr auto kActionPurgeCaches = "OfxActionPurgeCaches";
constexpr auto kImageEffectActionDescribeInContext = "OfxImageEffectActionDescribeInContext";
constexpr auto kImageEffectActionGetRegionsOfInterest = "OfxImageEffectActionGetRegionsOfInterest";
constexpr auto kImageEffectActionGetClipPreferences = "OfxImageEffectActionGetClipPreferences";
constexpr auto kImageEffectActionIsIdentity = "OfxImageEffectActionIsIdentity";
constexpr auto kImageEffectActionRender = "OfxImageEffectActionRender";
constexpr auto kPropTime = "OfxPropTime";
constexpr auto kPropName = "OfxPropName";
constexpr auto kPropChangeReason = "OfxPropChangeReason";
constexpr auto kChangePluginEdited = "OfxChangePluginEdited";
constexpr auto kChangeTime = "OfxChangeTime";
constexpr auto kImageEffectPropRenderWindow = "OfxImageEffectPropRenderWindow";
constexpr auto kImageEffectPropRenderScale = "OfxImageEffectPropRenderScale";
constexpr auto kImageEffectPropRegionOfInterest = "OfxImageEffectPropRegionOfInterest";
constexpr auto kRegionOfInterestOfSource = "OfxImageClipPropRoI_Source";  // a prefix and a clip
constexpr auto kRegionOfInterestOfMask = "OfxImageClipPropRoI_Mask";

// The effect.
constexpr auto kPropLabel = "OfxPropLabel";
constexpr auto kPropShortLabel = "OfxPropShortLabel";
constexpr auto kPropLongLabel = "OfxPropLongLabel";
constexpr auto kPropVersionLabel = "OfxPropVersionLabel";
constexpr auto kPropPluginDescription = "OfxPropPluginDescription";
constexpr auto kPropInstanceData = "OfxPropInstanceData";
constexpr auto kImageEffectPluginPropGrouping = "OfxImageEffectPluginPropGrouping";
constexpr auto kImageEffectPropSupportedContexts = "OfxImageEffectPropSupportedContexts";
constexpr auto kImageEffectContextFilter = "OfxImageEffectContextFilter";
constexpr auto kImageEffectContextGeneral = "OfxImageEffectContextGeneral";
constexpr auto kImageEffectPropSupportedPixelDepths = "OfxImageEffectPropSupportedPixelDepths";
constexpr auto kImageEffectPropSupportsTiles = "OfxImageEffectPropSupportsTiles";
constexpr auto kImageEffectPropProjectSize = "OfxImageEffectPropProjectSize";
constexpr auto kImageEffectPropProjectOffset = "OfxImageEffectPropProjectOffset";
constexpr auto kImageEffectPluginRenderThreadSafety = "OfxImageEffectPluginRenderThreadSafety";
constexpr auto kImageEffectRenderFullySafe = "OfxImageEffectRenderFullySafe";
constexpr auto kImageEffectPluginPropHostFrameThreading =
    "OfxImageEffectPluginPropHostFrameThreading";

// Clips and images.
constexpr auto kImageEffectSimpleSourceClipName = "Source";
constexpr auto kImageEffectOutputClipName = "Output";
constexpr auto kMaskClipName = "Mask";  // by custom
constexpr auto kImageClipPropOptional = "OfxImageClipPropOptional";
constexpr auto kImageClipPropIsMask = "OfxImageClipPropIsMask";
constexpr auto kImageClipPropConnected = "OfxImageClipPropConnected";
constexpr auto kImageEffectPropSupportedComponents = "OfxImageEffectPropSupportedComponents";
constexpr auto kImageEffectPropComponents = "OfxImageEffectPropComponents";
constexpr auto kImageComponentRGBA = "OfxImageComponentRGBA";
constexpr auto kImageComponentRGB = "OfxImageComponentRGB";
constexpr auto kImageComponentAlpha = "OfxImageComponentAlpha";
constexpr auto kImageEffectPropPixelDepth = "OfxImageEffectPropPixelDepth";
constexpr auto kBitDepthByte = "OfxBitDepthByte";
constexpr auto kBitDepthShort = "OfxBitDepthShort";
constexpr auto kBitDepthHalf = "OfxBitDepthHalf";
constexpr auto kBitDepthFloat = "OfxBitDepthFloat";
constexpr auto kImageEffectPropPreMultiplication = "OfxImageEffectPropPreMultiplication";
constexpr auto kImagePreMultiplied = "OfxImageAlphaPremultiplied";
constexpr auto kImagePropData = "OfxImagePropData";
constexpr auto kImagePropBounds = "OfxImagePropBounds";
constexpr auto kImagePropRowBytes = "OfxImagePropRowBytes";
constexpr auto kImagePropPixelAspectRatio = "OfxImagePropPixelAspectRatio";
constexpr auto kImagePropPixelOrder = "OfxImageEffectPropPixelOrder";  // Vegas's extension
constexpr auto kImagePixelOrderBGRA = "OfxImagePixelOrderBGRA";

// Colour management.
constexpr auto kImageEffectPropColourManagementStyle = "OfxImageEffectPropColourManagementStyle";
constexpr auto kImageEffectColourManagementFull = "OfxImageEffectColourManagementFull";
constexpr auto kImageEffectPropColourManagementAvailableConfigs =
    "OfxImageEffectPropColourManagementAvailableConfigs";
constexpr auto kConfigIdentifier = "ofx-native-v1.5_aces-v1.3_ocio-v2.3";
constexpr auto kImageClipPropColourspace = "OfxImageClipPropColourspace";

// Parameters.
constexpr auto kParamTypeDouble = "OfxParamTypeDouble";
constexpr auto kParamTypeInteger = "OfxParamTypeInteger";
constexpr auto kParamTypeBoolean = "OfxParamTypeBoolean";
constexpr auto kParamTypeChoice = "OfxParamTypeChoice";
constexpr auto kParamTypeString = "OfxParamTypeString";
constexpr auto kParamTypePushButton = "OfxParamTypePushButton";
constexpr auto kParamTypeGroup = "OfxParamTypeGroup";
constexpr auto kParamTypePage = "OfxParamTypePage";
constexpr auto kParamPropHint = "OfxParamPropHint";
constexpr auto kParamPropScriptName = "OfxParamPropScriptName";
constexpr auto kParamPropParent = "OfxParamPropParent";
constexpr auto kParamPropGroupOpen = "OfxParamPropGroupOpen";
constexpr auto kParamPropPageChild = "OfxParamPropPageChild";
constexpr auto kParamPropEnabled = "OfxParamPropEnabled";
constexpr auto kParamPropSecret = "OfxParamPropSecret";
constexpr auto kParamPropCanUndo = "OfxParamPropCanUndo";
constexpr auto kParamPropAnimates = "OfxParamPropAnimates";
constexpr auto kParamPropEvaluateOnChange = "OfxParamPropEvaluateOnChange";
constexpr auto kParamPropDefault = "OfxParamPropDefault";
constexpr auto kParamPropMin = "OfxParamPropMin";
constexpr auto kParamPropMax = "OfxParamPropMax";
constexpr auto kParamPropDisplayMin = "OfxParamPropDisplayMin";
constexpr auto kParamPropDisplayMax = "OfxParamPropDisplayMax";
constexpr auto kParamPropIncrement = "OfxParamPropIncrement";
constexpr auto kParamPropDigits = "OfxParamPropDigits";
constexpr auto kParamPropChoiceOption = "OfxParamPropChoiceOption";
constexpr auto kParamPropStringMode = "OfxParamPropStringMode";
constexpr auto kParamStringIsFilePath = "OfxParamStringIsFilePath";
constexpr auto kParamStringIsMultiLine = "OfxParamStringIsMultiLine";

}  // namespace ofx

// The functions that the host offers to the plugin.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <sstream>

#include "host.hpp"

World world;

namespace {

using ofx::Clip;
using ofx::Effect;
using ofx::kStatOK;
using ofx::ParamSet;
using ofx::PropertySet;
using ofx::Status;

constexpr Status kBadIndex = 10;

thread_local const std::string* action = nullptr;  // null on threads that the plugin started
thread_local std::vector<const PropertySet*> lent;
thread_local bool in_pool = false;

template <typename Stored, typename Given>
Status set(PropertySet* properties, const char* name, int index, Given given) {
    require(properties != nullptr, "null property set");
    if (world.quirks.count(std::string("without ") + name) != 0) {
        return kUnknown;
    }
    const Value value = Stored(given);
    const auto allowed = properties->writable.find(name);
    require(allowed != properties->writable.end() && allowed->second == value.index(),
            std::string(name) + " cannot be set here, or not with this type");
    Values& values = properties->values[name];
    require(index >= 0 && index <= static_cast<int>(values.size()), "an index leaves a gap");
    values.resize(std::max<std::size_t>(values.size(), index + 1));
    values[index] = value;
    return kStatOK;
}

template <typename Stored, typename Wanted>
Status get(PropertySet* properties, const char* name, int index, Wanted* result) {
    require(properties != nullptr, "null property set");
    const auto found = properties->values.find(name);
    if (found == properties->values.end() ||
        world.quirks.count(std::string("without ") + name) != 0) {
        return kUnknown;
    }
    if (index >= static_cast<int>(found->second.size())) {
        return kBadIndex;
    }
    Stored* stored = std::get_if<Stored>(&found->second[index]);
    require(stored != nullptr, std::string(name) + " has another type");
    if constexpr (std::is_same_v<Stored, std::string>) {
        *result = stored->data();
    } else {
        *result = *stored;
    }
    return kStatOK;
}

Status define_clip(Effect* effect, const char* name, PropertySet** properties) {
    during({ofx::kImageEffectActionDescribeInContext}, "clipDefine");
    if (effect->clips.size() == 2 && quirk("no third clip")) {
        return ofx::kStatErrUnsupported;
    }
    effect->properties.values["clips"].emplace_back(name);  // in their order
    *properties = &effect->clips[name].properties;
    allow(**properties, "", {"ImageEffectPropSupportedComponents"});
    allow(**properties, 0,
          {"ImageEffectPropSupportsTiles", "ImageClipPropOptional", "ImageClipPropIsMask"});
    return kStatOK;
}

Status get_clip(Effect* effect, const char* name, Clip** clip, PropertySet** properties) {
    if (effect->clips.count(name) == 0) {
        return ofx::kStatErrBadHandle;
    }
    *clip = &effect->clips.at(name);
    *properties = &(*clip)->properties;
    return kStatOK;
}

Status get_image(Clip* clip, double time, const ofx::RectD* /*region*/, PropertySet** image) {
    during({ofx::kImageEffectActionRender, ofx::kActionInstanceChanged}, "clipGetImage");
    require(clip->properties.values.at(ofx::kImageClipPropConnected) == Values{1},
            "an image was asked of a clip that is not connected");
    if (quirk("no memory for images")) {
        return ofx::kStatErrMemory;
    }
    const auto found = clip->pictures->find(time);
    if (found == clip->pictures->end()) {
        *image = nullptr;
        return quirk("null images") ? kStatOK : ofx::kStatFailed;
    }
    *image = &found->second.properties;
    lent.push_back(*image);
    return kStatOK;
}

Status release_image(PropertySet* image) {
    const auto found = std::find(lent.begin(), lent.end(), image);
    require(found != lent.end(), "an image was released that was not on loan");
    lent.erase(found);
    return kStatOK;
}

Status get_region(Clip* /*clip*/, double /*time*/, ofx::RectD* region) {
    if (world.region.empty()) {
        return ofx::kStatFailed;
    }
    *region = {world.region[0], world.region[1], world.region[2], world.region[3]};
    return kStatOK;
}

int should_abort(Effect* /*effect*/) {
    require(in_pool || action != nullptr, "abort was asked on a thread unknown to the host");
    int left = world.abort_after;
    while (left > 0 && !world.abort_after.compare_exchange_weak(left, left - 1)) {
    }
    return left == 0 ? 1 : 0;
}

Status run_threads(void (*task)(unsigned, unsigned, void*), unsigned count, void* argument) {
    require(!in_pool && count >= 1 && count <= world.cpus,
            "multiThread is nested or asks too much");
    ++world.thread_calls;
    if (quirk("busy threads")) {
        return ofx::kStatErrExists;
    }
    if (quirk("threads in turn") || quirk("threads that never start")) {
        for (unsigned index = 0; quirk("threads in turn") && index < count; ++index) {
            task(index, count, argument);
        }
        return kStatOK;
    }
    const auto work = [=](unsigned index) {
        in_pool = true;
        task(index, count, argument);
        in_pool = false;
    };
    run_in_pool(count, work);
    return kStatOK;
}

template <bool Lasting>
Status post(void* /*effect*/, const char* type, const char* /*id*/, const char* format, ...) {
    if (Lasting && quirk("refuses lasting messages")) {
        return ofx::kStatFailed;
    }
    // Natron reads the format, but loses its arguments.
    std::string text;
    for (const char* at = format; *at != '\0'; ++at) {
        if (*at == '%') {
            ++at;
            require(*at == '%', "a message's format needs arguments");
        }
        text += *at;
    }
    say({"message", Lasting ? "lasting" : "passing", type, text});
    return kStatOK;
}

template <typename Result>
Status give(Result* result, Result value) {
    *result = value;
    return kStatOK;
}

// A suite whose functions, named in their order, are null where a quirk says so.
template <typename Suite>
Suite with_gaps(Suite suite, const std::string& names) {
    std::istringstream words(names);
    auto* slot = reinterpret_cast<char*>(&suite);
    for (std::string name; words >> name; slot += sizeof(ofx::Gap)) {
        if (quirk("null " + name)) {
            std::memset(slot, 0, sizeof(ofx::Gap));
        }
    }
    return suite;
}

Status clear_message(void* /*effect*/) {
    require(!quirk("null setPersistentMessage"), "beside a null function, this one is garbage");
    say({"message", "cleared", "", ""});
    return quirk("refuses lasting messages") ? ofx::kStatFailed : kStatOK;
}

const void* fetch_suite(PropertySet* /*host*/, const char* name, int version) {
    static const auto property = with_gaps<ofx::PropertySuiteV1>(
        {set<void*>,
         set<std::string>,
         set<double>,
         set<int>,
         {},
         get<void*>,
         get<std::string>,
         get<double>,
         get<int>},
        "propSetPointer propSetString propSetDouble propSetInt - - - - "
        "propGetPointer propGetString propGetDouble propGetInt");
    static const auto effect = with_gaps<ofx::ImageEffectSuiteV1>(
        {[](Effect* of, PropertySet** result) { return give(result, &of->properties); },
         [](Effect* of, ParamSet** result) {
             of->params.effect = of;
             return give(result, &of->params);
         },
         define_clip,
         get_clip,
         {},
         get_image,
         release_image,
         get_region,
         should_abort},
        "getPropertySet getParamSet clipDefine clipGetHandle - clipGetImage clipReleaseImage "
        "clipGetRegionOfDefinition abort");
    static const auto parameter =
        with_gaps(parameter_suite(),
                  "paramDefine paramGetHandle - - - paramGetValueAtTime - - paramSetValue "
                  "- - - - - - - paramEditBegin paramEditEnd");
    static const auto threads = with_gaps<ofx::MultiThreadSuiteV1>(
        {run_threads, [](unsigned* count) { return give(count, world.cpus); }},
        "multiThread multiThreadNumCPUs");
    static const auto message =
        with_gaps<ofx::MessageSuiteV2>({post<false>, post<true>, clear_message},
                                       "message setPersistentMessage clearPersistentMessage");
    static const auto old_message = with_gaps<ofx::MessageSuiteV1>({post<false>}, "message");
    static const std::map<std::string, const void*> suites{
        {"OfxPropertySuite 1", &property},   {"OfxImageEffectSuite 1", &effect},
        {"OfxParameterSuite 1", &parameter}, {"OfxMultiThreadSuite 1", &threads},
        {"OfxMessageSuite 1", &old_message}, {"OfxMessageSuite 2", &message}};
    const std::string key = name + (" " + std::to_string(version));
    return quirk("without " + key) ? nullptr : suites.at(key);
}

}  // namespace

bool quirk(const std::string& name) {
    return world.quirks.count(name) != 0;
}

void during(std::initializer_list<const char*> actions, const std::string& call) {
    require(action != nullptr && std::count(actions.begin(), actions.end(), *action) != 0,
            call + " is not allowed in this action");
}

void require(bool condition, const std::string& rule) {
    if (!condition) {
        say({"violation", rule});
        std::_Exit(2);
    }
}

void say(const std::vector<std::string>& fields) {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    for (const std::string& field : fields) {
        std::printf("%s%c", field.c_str(), &field == &fields.back() ? '\n' : '\t');
    }
    std::fflush(stdout);
}

std::string text_of(const Value& value) {
    char text[32] = "pointer";
    if (const auto* number = std::get_if<double>(&value)) {
        std::snprintf(text, sizeof(text), "%.17g", *number);
        std::replace(std::begin(text), std::end(text), ',', '.');
    } else if (const auto* integer = std::get_if<int>(&value)) {
        return std::to_string(*integer);
    }
    return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : text;
}

const Value& value_at(const ofx::Param& param, double time) {
    if (param.keys.empty()) {
        return param.properties.values.at(ofx::kParamPropDefault).at(0);
    }
    const auto after = param.keys.upper_bound(time);
    return (after == param.keys.begin() ? after : std::prev(after))->second;
}

void allow(ofx::PropertySet& set, const Value& type, const std::vector<std::string>& names) {
    for (const std::string& name : names) {
        set.writable["Ofx" + name] = type.index();
    }
}

ofx::Host* host_for_plugin() {
    static ofx::Host host{&world.host, fetch_suite};
    return &host;
}

ofx::Status send(const ofx::Plugin& plugin, const std::string& name, ofx::Effect* effect,
                 ofx::PropertySet* in, ofx::PropertySet* out) {
    action = &name;
    const Status status = plugin.mainEntry(name.c_str(), effect, in, out);
    action = nullptr;
    require(lent.empty() || quirk("null clipReleaseImage"), "an image was not released");
    require(effect == nullptr || effect->params.open_edits == 0, "an edit was not ended");
    return status;
}

// Takes commands on standard input, one a line with tabs between fields, and answers each with
// lines of its own and then "done". ../ofx_host.py is the other end.
#include <chrono>
#include <clocale>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iostream>
#include <list>
#include <sstream>
#include <thread>
#include <utility>

#include "host.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace {

using Fields = std::vector<std::string>;

const ofx::Plugin*& plugin = world.plugin;
ofx::Effect descriptor;
ofx::Effect node;
ofx::PropertySet staged;  // by `stage`, for the next image or action
std::list<ofx::PropertySet> queued;

// A stream ignores the C locale, which tests change.
double number(const std::string& text) {
    double value = 0;
    require(static_cast<bool>(std::istringstream(text) >> value), text + " is no number");
    return value;
}

Value parse(const std::string& type, const std::string& text) {
    if (type == "String") {
        return text;
    }
    return type == "Double" ? Value(number(text)) : Value(std::stoi(text));
}

void report(const char* key, const Value& value) {
    say({key, text_of(value)});
}

void print(const std::string& owner, const ofx::PropertySet& properties) {
    for (const auto& [name, values] : properties.values) {
        Fields line{"property", owner, name};
        for (const Value& value : values) {
            line.push_back(text_of(value));
        }
        say(line);
    }
}

template <typename Function>
Function* look_up(const std::string& path, const char* name) {
#ifdef _WIN32
    const HMODULE library = LoadLibraryA(path.c_str());
    void* symbol = reinterpret_cast<void*>(GetProcAddress(library, name));
#else
    void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void* symbol = library == nullptr ? nullptr : dlsym(library, name);
#endif
    require(symbol != nullptr, "cannot load " + path + " with " + name);
    return reinterpret_cast<Function*>(symbol);
}

// Fields: the binary, and the major version to take.
void open(const Fields& path) {
    if (world.quirks.count("without OfxSetHost") == 0) {
        const auto set_host = look_up<ofx::Status(const ofx::Host*)>(path.at(0), "OfxSetHost");
        require(set_host(host_for_plugin()) == ofx::kStatOK, "OfxSetHost failed");
    }
    const auto get = look_up<ofx::Plugin*(int)>(path[0], "OfxGetPlugin");
    const int count = look_up<int()>(path[0], "OfxGetNumberOfPlugins")();
    require(get(-1) == nullptr && get(count) == nullptr, "a plugin lies outside the list");
    for (int index = 0; index < count; ++index) {
        const ofx::Plugin* each = get(index);
        const std::string version = std::to_string(each->pluginVersionMajor);
        say({"plugin", each->pluginApi, std::to_string(each->apiVersion), each->pluginIdentifier,
             version});
        plugin = version == path.at(1) ? each : plugin;
    }
    require(plugin != nullptr, "there is no such version");
    plugin->setHost(host_for_plugin());
    report("status", send(*plugin, ofx::kActionLoad, nullptr));
}

ofx::Status describe(ofx::Effect& effect, const std::string& context) {
    effect = {};
    allow(effect.properties, "",
          {"PropLabel", "PropShortLabel", "PropLongLabel", "ImageEffectPropColourManagementStyle",
           "ImageEffectPropColourManagementAvailableConfigs", "PropVersionLabel",
           "PropPluginDescription", "ImageEffectPluginPropGrouping",
           "ImageEffectPropSupportedContexts", "ImageEffectPropSupportedPixelDepths",
           "ImageEffectPluginRenderThreadSafety"});
    allow(effect.properties, 0,
          {"ImageEffectPropSupportsTiles", "ImageEffectPluginPropHostFrameThreading"});
    ofx::PropertySet in{{{"OfxImageEffectPropContext", {context}}}, {}};
    ofx::Status status = send(*plugin, ofx::kActionDescribe, &effect);
    if (status == ofx::kStatOK) {
        status = send(*plugin, ofx::kImageEffectActionDescribeInContext, &effect, &in);
    }
    check_pages(effect.params);
    return status;
}

// An instance that the plugin has not been told of yet.
ofx::Effect instantiate() {
    ofx::Effect effect = descriptor;
    effect.properties.writable.clear();
    allow(effect.properties, static_cast<void*>(nullptr), {"PropInstanceData"});
    for (auto& [name, param] : effect.params.params) {
        param.properties.writable.clear();
        allow(param.properties, 0, {"ParamPropEnabled", "ParamPropSecret"});
    }
    for (auto& [name, clip] : effect.clips) {
        // Unless a quirk says otherwise, every clip is called connected, as in Resolve.
        const bool connected = name != "Mask" || !quirk("true connections");
        clip.properties = {{{ofx::kImageClipPropConnected, {connected ? 1 : 0}}}, {}};
        clip.pictures = &world.pictures.at(name);
    }
    return effect;
}

// The whole life of a node that renders one frame, and the first status that is not OK.
ofx::Status live_once(ofx::PropertySet& in) {
    ofx::Effect effect = instantiate();
    ofx::Status status = send(*plugin, ofx::kActionCreateInstance, &effect);
    if (status == ofx::kStatOK) {
        status = send(*plugin, ofx::kImageEffectActionRender, &effect, &in);
        require(send(*plugin, ofx::kActionDestroyInstance, &effect) == ofx::kStatOK,
                "a node could not be destroyed");
    }
    return status;
}

void act(const Fields& action) {
    ofx::PropertySet in = std::exchange(staged, {});
    ofx::PropertySet out;
    allow(out, "", {"PropName"});
    allow(out, 0.0, {"PropTime", "ImageClipPropRoI_Source", "ImageClipPropRoI_Mask"});
    const bool global = action.at(0) == ofx::kActionLoad || action[0] == ofx::kActionUnload;
    const auto start = std::chrono::steady_clock::now();
    const ofx::Status status = send(*plugin, action[0], global ? nullptr : &node, &in, &out);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    report("status", status);
    report("seconds", taken.count());
    report("thread calls", world.thread_calls.exchange(0));
    report("own threads", threads_started());
    print("out", out);
}

// Fields: clip, time, file, and where in the file the bottom row starts.
void add_image(const Fields& fields) {
    Picture& picture = world.pictures.at(fields.at(0))[number(fields.at(1))];
    std::ifstream file(fields.at(2), std::ios::binary | std::ios::ate);
    picture = {std::exchange(staged, {}), std::vector<char>(file.tellg())};
    file.seekg(0).read(picture.memory.data(), static_cast<std::streamsize>(picture.memory.size()));
    picture.properties.values[ofx::kImagePropData] = {
        static_cast<void*>(picture.memory.data() + std::stoll(fields.at(3)))};
    if (const auto clip = node.clips.find(fields[0]); clip != node.clips.end()) {
        clip->second.properties.values[ofx::kImageClipPropConnected] = {1};
    }
}

void save_output(const Fields& fields) {
    const auto& memory = world.pictures.at("Output").at(number(fields.at(0))).memory;
    std::ofstream(fields.at(1), std::ios::binary)
        .write(memory.data(), static_cast<std::streamsize>(memory.size()));
}

// Renders each queued frame on a thread of its own, several times. Fields: how often, and whether
// on the one node or, as in MLT, with the plugin loaded again and a new node each time.
void render_together(const Fields& fields) {
    const auto work = [&](ofx::PropertySet& in) {
        for (int left = std::stoi(fields.at(0)); left > 0; --left) {
            if (fields.at(1) == "one node") {
                report("status", send(*plugin, ofx::kImageEffectActionRender, &node, &in));
                continue;
            }
            ofx::Effect described;
            plugin->setHost(host_for_plugin());
            send(*plugin, ofx::kActionLoad, nullptr);
            describe(described, ofx::kImageEffectContextFilter);
            report("status", live_once(in));
        }
    };
    std::list<std::thread> threads;
    for (ofx::PropertySet& in : queued) {
        threads.emplace_back(work, std::ref(in));
    }
    for (std::thread& thread : threads) {
        thread.join();
    }
    queued.clear();
}

// Lives through nodes in which the first, the second and each later allocation fails.
void starve(const Fields& /*none*/) {
    for (int successes = 0; fail_allocation(plugin, successes); ++successes) {
        const ofx::Status status = live_once(staged);
        const bool failed = stop_failing();
        report("status", status);
        if (!failed) {
            break;
        }
    }
}

void cycle(const Fields& count) {
    for (int left = std::stoi(count.at(0)); left > 0; --left) {
        require(live_once(staged) == ofx::kStatOK, "a cycle failed");
    }
}

void dump(const Fields& /*none*/) {
    print("effect", descriptor.properties);
    for (const auto& [name, clip] : descriptor.clips) {
        print(name, clip.properties);
    }
    for (const auto& [name, param] : node.params.params) {
        print(name, param.properties);
        if (param.properties.values.count(ofx::kParamPropDefault) != 0) {
            say({"property", name, "value", text_of(value_at(param, 0))});
        }
    }
}

// Fields: name, time, value.
void set_key(const Fields& fields) {
    ofx::Param& param = node.params.params.at(fields.at(0));
    param.keys[number(fields.at(1))] = parse(param.type, fields.at(2));
}

// Fields: name, type, values.
void stage(const Fields& fields) {
    Values& values = staged.values[fields.at(0)] = {};
    for (std::size_t i = 2; i < fields.size(); ++i) {
        values.push_back(parse(fields[1], fields[i]));
    }
}

// Gives the staged properties to the host, the node or one of its clips.
void give_to(const Fields& owner) {
    ofx::PropertySet& set = owner.at(0) == "host"   ? world.host
                            : owner.at(0) == "node" ? node.properties
                                                    : node.clips.at(owner[0]).properties;
    for (const auto& [name, values] : std::exchange(staged, {}).values) {
        set.values[name] = values;
    }
}

void set_locale(const Fields& name) {
    std::setlocale(LC_ALL, name.at(0).c_str());  // NOLINT(concurrency-mt-unsafe): no threads run
    say({"point", std::localeconv()->decimal_point});  // NOLINT(concurrency-mt-unsafe)
}

void serve() {
    using F = const Fields&;
    const std::map<std::string, std::function<void(F)>> commands{
        {"quirk", [](F name) { world.quirks.insert(name.at(0)); }},
        {"locale", set_locale},
        {"open", open},
        {"describe", [](F context) { report("status", describe(descriptor, context.at(0))); }},
        {"instantiate", [](F) { node = instantiate(); }},
        {"dump", dump},
        {"key", set_key},
        {"stage", stage},
        {"give to", give_to},
        {"undo", [](F) { undo(node); }},
        {"image", add_image},
        {"region",
         [](F f) {
             world.region = {number(f.at(0)), number(f.at(1)), number(f.at(2)), number(f.at(3))};
         }},
        {"abort after", [](F count) { world.abort_after = std::stoi(count.at(0)); }},
        {"cpus", [](F count) { world.cpus = std::stoul(count.at(0)); }},
        {"act", act},
        {"save", save_output},
        {"queue", [](F) { queued.push_back(std::exchange(staged, {})); }},
        {"together", render_together},
        {"cycle", cycle},
        {"starve", starve},
        {"heap", [](F) { report("bytes", static_cast<double>(bytes_allocated())); }},
    };
    world.pictures = {{"Source", {}}, {"Output", {}}, {"Mask", {}}};
    for (std::string line; std::getline(std::cin, line); say({"done"})) {
        std::istringstream stream(line + '\t');
        std::string name;
        std::getline(stream, name, '\t');
        Fields fields;
        for (std::string field; std::getline(stream, field, '\t');) {
            fields.push_back(field);
        }
        commands.at(name)(fields);
    }
}

}  // namespace

int main() {
    try {
        serve();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}

// A strict OpenFX host. It ends the process at anything that the specification forbids a plugin.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "host/openfx.hpp"

constexpr ofx::Status kUnknown = 3;

using Value = std::variant<int, double, std::string, void*>;
using Values = std::vector<Value>;

struct ofx::PropertySet {
    std::map<std::string, Values> values;
    std::map<std::string, std::size_t> writable;  // each with the index of its type in Value
};

struct ofx::Param {
    std::string type;
    PropertySet properties;
    std::map<double, Value> keys;  // each holds until the next
    std::string name;
    ParamSet* set = nullptr;
};

struct ofx::ParamSet {
    std::map<std::string, Param> params;
    int open_edits = 0;
    Effect* effect = nullptr;
};

struct Picture {
    ofx::PropertySet properties;
    std::vector<char> memory;
};

struct ofx::Clip {
    PropertySet properties;
    std::map<double, Picture>* pictures = nullptr;  // by time
};

struct ofx::Effect {
    PropertySet properties;
    ParamSet params;
    std::map<std::string, Clip> clips;
};

// What the tests set up, and what they ask about afterwards.
struct World {
    std::set<std::string> quirks;
    std::map<std::string, std::map<double, Picture>> pictures;  // by clip
    std::vector<double> region;                                 // of definition, if known
    std::atomic<int> abort_after{-1};                           // questions; never if negative
    std::atomic<int> thread_calls{0};
    unsigned cpus = 3;
    const ofx::Plugin* plugin = nullptr;
    ofx::PropertySet host;  // empty unless a test fills it: MLT omits several
};
extern World world;

bool quirk(const std::string& name);
void during(std::initializer_list<const char*> actions, const std::string& call);

void require(bool condition, const std::string& rule);
void say(const std::vector<std::string>& fields);
std::string text_of(const Value& value);
const Value& value_at(const ofx::Param& param, double time);

// Lets the plugin set properties, given by their names without "Ofx".
void allow(ofx::PropertySet& set, const Value& type, const std::vector<std::string>& names);

ofx::Host* host_for_plugin();
ofx::ParameterSuiteV1 parameter_suite();

// A page may list only parameters that exist, and no group or page.
void check_pages(const ofx::ParamSet& set);

// Takes back the last step of the plugin's edits, and tells the plugin as Natron does.
void undo(ofx::Effect& effect);

// Calls `task` with each index below `count`, all at once, and waits.
void run_in_pool(unsigned count, const std::function<void(unsigned)>& task);

// Sends an action, and checks what the plugin leaves behind.
ofx::Status send(const ofx::Plugin& plugin, const std::string& action, ofx::Effect* effect,
                 ofx::PropertySet* in = nullptr, ofx::PropertySet* out = nullptr);

// Makes the plugin's allocation after `successes` fail, once. Returns false where that cannot be.
bool fail_allocation(const void* inside_plugin, int successes);
// Whether it has failed since. No more will.
bool stop_failing();
// Negative where it is not known.
long long bytes_allocated();
// By the plugin, since this was last asked. Negative where it is not known.
int threads_started();

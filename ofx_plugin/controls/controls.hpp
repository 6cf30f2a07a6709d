// The node's controls. Projects store them by name, so a name never changes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {

// A host may not save a control that is at its default, so other defaults take a new major version,
// which old projects do not open with. The versions differ in nothing else.
enum class Version : std::uint8_t { First = 1, Second = 2 };

// A readout is text that only the node writes.
enum class Kind : std::uint8_t { Group, Button, Menu, Switch, Count, Number, Text, Path, Readout };

struct Control {
    Kind kind = Kind::Group;
    std::string name;
    std::string label;
    std::string short_label;  // Flame is reported to show 12 characters, and no groups
    std::string hint;
    std::string group;
    double initial = 0;  // for a group, 1 if it starts open
    std::string text;    // the initial one
    spec::Range limits{};
    spec::Range slider{};
    int digits = 0;
    bool animates = false;
    std::vector<const char*> options;
};

// In the order of the panel; each group comes before its members.
const std::vector<Control>& controls(Version version = Version::Second);

}  // namespace screenmatch::plugin

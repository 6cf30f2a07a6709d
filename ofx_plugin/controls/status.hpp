// What the node says of a request that can be rendered.
#pragma once

#include <string>

#include "controls/request.hpp"
#include "host/messages.hpp"

namespace screenmatch::plugin {

// What only the input can tell.
struct Findings {
    Shape shape;
    bool bars_unknown = false;     // they are to be found, and no frame has been seen
    bool hidden_by_alpha = false;  // there is colour, which Premultiplied leaves as it is
    std::string refusal;           // why the last picture could not be taken in
};

struct Names {
    std::string source;
    std::string target;
    std::string display;
    std::string model;
};

// Such as "Cinema 18.92° to Mobile 7.38°, Rec.709, Acuity."
std::string summary(const Names& names, double source_angle, double target_angle);

// A fine state if there is nothing to warn of.
Message warning_for(const Request& request, const Findings& findings);

// The summary, and why little or nothing changes if that is so.
std::string status_of(const Names& names, const Request& request, const Findings& findings);

}  // namespace screenmatch::plugin

// What the controls ask for at one time.
#pragma once

#include <string_view>

#include "controls/colourspaces.hpp"
#include "controls/menus.hpp"
#include "controls/parameters.hpp"
#include "screenmatch/engine.hpp"
#include "screenmatch/framing.hpp"
#include "screenmatch/matte.hpp"
#include "screenmatch/view.hpp"

namespace screenmatch::plugin {

// How the picture is taken from the input.
struct Intake {
    Extent extent = Extent::Input;
    spec::MatteChoice matte = spec::MatteChoice::Auto;
    double matte_aspect = 1;
    Alpha alpha = Alpha::FromHost;
};

bool operator==(const Intake& first, const Intake& second);

// All that framing needs to know of a picture.
struct Shape {
    double aspect = spec::kWide;  // of the frame
    double active_share = 1;      // of its height
};

struct Request {
    Settings unframed;  // with the angles of a 16:9 picture
    Screen source;      // both without a shape unless the picture is to be fitted
    Screen target;
    Encoding encoding;
    Stage stage = Stage::Whole;
    Comparison comparison;
    Intake intake;
    bool invert_mask = false;

    [[nodiscard]] bool depends_on_shape() const { return source.shape > 0 || target.shape > 0; }
    [[nodiscard]] Settings framed(const Shape& shape) const;

    // What counts as bar and as subtitle, in the input's own values.
    [[nodiscard]] MatteLevels levels() const;

    // Whether a picture of any shape comes out as it went in.
    [[nodiscard]] bool changes_nothing() const;
};

// Throws std::invalid_argument, with a sentence for the user, at controls that cannot be rendered.
// `colourspace` is the host's name for the input's.
Request read_request(const Parameters& parameters, double time, std::string_view colourspace);

}  // namespace screenmatch::plugin

// Questions about the samples of a whole picture.
#pragma once

#include "screenmatch/executor.hpp"
#include "screenmatch/image.hpp"

namespace screenmatch::plugin {

// Whether every alpha is zero while some colour is not. An ordinary picture answers at once.
bool has_colour_but_no_alpha(const Image& image, Executor& executor);

struct Levels {
    bool finite = true;
    float highest = 0;  // code value
};

// Of the colour channels.
Levels levels_of(const Image& image);

}  // namespace screenmatch::plugin

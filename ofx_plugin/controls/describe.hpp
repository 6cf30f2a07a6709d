// Tells the host what the effect is, before any node exists.
#pragma once

#include "controls/controls.hpp"
#include "host/host.hpp"

namespace screenmatch::plugin {

void describe(const Host& host, ofx::Effect* effect);

// The clips and controls, which are the same in every context.
void describe_in_context(const Host& host, ofx::Effect* effect, Version version);

}  // namespace screenmatch::plugin

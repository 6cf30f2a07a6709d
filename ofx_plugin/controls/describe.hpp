// Tells the host what the effect is, before any node exists.
#pragma once

#include "host/host.hpp"

namespace screenmatch::plugin {

void describe(const Suites& suites, ofx::Effect* effect);

// The clips and controls, which are the same in every context.
void describe_in_context(const Suites& suites, ofx::Effect* effect);

}  // namespace screenmatch::plugin

// One instance of the effect. A frame depends on its pixels and the parameters alone, so the host
// may render any number at once.
#pragma once

#include "controls/parameters.hpp"
#include "host/clip.hpp"
#include "host/messages.hpp"
#include "panel.hpp"
#include "render/engine_pool.hpp"
#include "render/source.hpp"

namespace screenmatch::plugin {

class Node {
  public:
    Node(const Host& host, ofx::Effect* effect, EnginePool& engines);

    // Whether an action is one for `act`.
    static bool takes(std::string_view action);
    ofx::Status act(std::string_view action, const Properties& in, Properties& out);

  private:
    void render(double time, const Properties& in);
    bool show_refusal(double time, const Properties& in) const;
    ofx::Status tell_identity(double time, Properties& out);
    ofx::Status ask_for_whole_frame(double time, const Properties& in, Properties& out) const;

    Host host_;  // the other members point to this copy
    ofx::Effect* effect_;
    EnginePool* engines_;
    Source source_;
    Clip output_;
    Parameters parameters_;
    Messages messages_;
    Panel panel_;
};

}  // namespace screenmatch::plugin

// One instance of the effect. A frame depends on its pixels and the parameters alone, so the host
// may render any number at once.
#pragma once

#include "controls/parameters.hpp"
#include "host/clip.hpp"
#include "host/host.hpp"
#include "host/messages.hpp"
#include "render/engine_pool.hpp"

namespace screenmatch::plugin {

class Node {
  public:
    Node(const Suites& suites, ofx::Effect* effect, EnginePool& engines);

    // Whether an action is one for `act`.
    static bool takes(std::string_view action);
    ofx::Status act(std::string_view action, const Properties& in, Properties& out);

  private:
    void render(double time, const Properties& in);
    ofx::Status tell_identity(double time, Properties& out) const;
    ofx::Status ask_for_whole_frame(double time, Properties& out) const;
    void changed(double time, const Properties& in);
    void refresh_panel(double time);
    void lock_pivot(double time, const Properties& in);
    void load_model(double time);

    Suites suites_;
    ofx::Effect* effect_;
    EnginePool* engines_;
    Clip source_;
    Clip output_;
    Parameters parameters_;
    Messages messages_;
};

}  // namespace screenmatch::plugin

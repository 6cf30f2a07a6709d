// What a node does when the user works its controls.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

#include "controls/parameters.hpp"
#include "host/messages.hpp"
#include "render/engine_pool.hpp"
#include "render/source.hpp"

namespace screenmatch::plugin {

class Panel {
  public:
    Panel(const Host& host, Parameters& parameters, Source& source, Messages& messages,
          EnginePool& engines);

    // Neither sets a value, so any action may call them.
    void arrange(double time);
    void remind(double time);

    void changed(double time, const Properties& in);

  private:
    struct State {
        std::optional<Message> message;  // nothing if only another render can tell
        std::string status;
    };

    [[nodiscard]] Request request_at(double time) const;
    [[nodiscard]] State state_at(double time) const;

    // The buttons. Each returns its answer. A fine one goes to the status line alone.
    Message press(std::string_view button, double time, const Properties& in);
    Picture current_picture(const Request& request, double time, const Properties& in);
    void lock_pivot(double time, const Properties& in);
    Message load_model(double time);

    const Host* host_;
    Parameters* parameters_;
    Source* source_;
    Messages* messages_;
    EnginePool* engines_;
    std::atomic<std::thread::id> busy_{std::thread::id()};  // the thread that is in `changed`
};

}  // namespace screenmatch::plugin

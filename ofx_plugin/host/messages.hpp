// What one node tells the user through the host's messages, as far as the host lets it.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>

#include "host/host.hpp"

namespace screenmatch::plugin {

enum class Level : std::uint8_t { Fine, Warning, Error };

struct Message {
    Level level = Level::Fine;
    std::string text;
};

class Messages {
  public:
    Messages(const Host& host, ofx::Effect* effect);

    // The answer to a button.
    void alert(const Message& message) const;

    // The state of the node, which lasts until the next one. A fine state shows nothing.
    void show(const Message& state);

    // Takes an error off the host until it is shown again. Nuke is reported to render nothing while
    // one stands, so it would never find out that the cause has gone.
    void lift_error();

  private:
    struct Memory {
        std::mutex mutex;  // never held during a call to the host, which may call back
        Message shown;
        std::string warned;  // the last warning that had to be an alert
    };

    bool first_time(const std::string& warning);

    const Host* host_;
    ofx::Effect* effect_;
    Memory own_memory_;
    Memory* memory_ = &own_memory_;
};

}  // namespace screenmatch::plugin

// What one node tells the user, as far as the host lets it.
#pragma once

#include <mutex>
#include <string>

#include "host/host.hpp"

namespace screenmatch::plugin {

class Messages {
  public:
    Messages(const Suites& suites, ofx::Effect* effect) : suites_(suites), effect_(effect) {}

    // The answer to a button.
    void alert(const char* problem) const;

    // A state of the node, which lasts until it is cleared. Each is told once, not at every frame.
    void show_error(const char* problem) { show(ofx::kMessageError, problem); }
    void show_warning(const char* problem) { show(ofx::kMessageWarning, problem); }
    void clear() { show(nullptr, ""); }
    void clear_error();

  private:
    void show(const char* type, const char* problem);

    Suites suites_;
    ofx::Effect* effect_;
    std::mutex mutex_;  // never held during a call to the host, which may call back
    bool failed_ = false;
    std::string shown_;
};

}  // namespace screenmatch::plugin

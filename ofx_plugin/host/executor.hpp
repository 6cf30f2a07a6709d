// Lends threads to the engine for one action: the host's, or our own where it has none to give.
#pragma once

#include <atomic>
#include <optional>
#include <thread>

#include "host/host.hpp"
#include "screenmatch/thread_pool.hpp"

namespace screenmatch::plugin {

class HostExecutor : public Executor {
  public:
    // With a null `effect`, the work is never aborted.
    HostExecutor(const Host& host, ofx::Effect* effect);

    [[nodiscard]] int threads() const override { return threads_; }
    void run(int count, Task task, void* context) override;
    [[nodiscard]] bool aborted() const noexcept override;

  private:
    const Host* host_;
    ofx::Effect* effect_;
    int threads_ = 1;
    std::optional<ThreadPool> own_;  // they end with the action, so none outlives the library
    std::thread::id caller_ = std::this_thread::get_id();
    mutable std::atomic<bool> aborted_{false};
};

}  // namespace screenmatch::plugin

// Lends the host's threads to the engine for one action.
#pragma once

#include <atomic>
#include <thread>

#include "host/host.hpp"
#include "screenmatch/thread_pool.hpp"

namespace screenmatch::plugin {

class HostExecutor : public Executor {
  public:
    // With a null `effect`, the work is never aborted.
    HostExecutor(const Suites& suites, ofx::Effect* effect);

    [[nodiscard]] int threads() const override { return own_threads_.threads(); }
    void run(int count, Task task, void* context) override;
    [[nodiscard]] bool aborted() const noexcept override;

  private:
    const Suites* suites_;
    ofx::Effect* effect_;
    // Started only if the host has none. They end with the action, so none outlives the library.
    ThreadPool own_threads_;
    std::thread::id caller_ = std::this_thread::get_id();
    mutable std::atomic<bool> aborted_{false};
};

}  // namespace screenmatch::plugin

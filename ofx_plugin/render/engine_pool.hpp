// Engines between renders. All nodes share them, so memory grows with the number of renders at
// once and not with the length of the timeline, and MLT, which makes a node for each frame, still
// finds its plans made. An engine holds nothing that affects a result, and a lock guards the pool.
#pragma once

#include <list>
#include <mutex>

#include "screenmatch/engine.hpp"

namespace screenmatch::plugin {

class EnginePool {
    struct Entry {
        Engine engine;
        Settings planned;
    };

  public:
    // The sole use of one engine, for as long as this lives.
    class Loan {
      public:
        Loan(EnginePool& pool, const Settings& settings);
        Loan(const Loan&) = delete;
        Loan& operator=(const Loan&) = delete;
        Loan(Loan&&) = delete;
        Loan& operator=(Loan&&) = delete;
        ~Loan();

        Engine& engine() { return held_.front().engine; }

      private:
        EnginePool* pool_;
        std::list<Entry> held_;  // a list, so that giving it back allocates nothing
    };

    // Frees the engines that are not on loan.
    void purge();

  private:
    std::mutex mutex_;
    std::list<Entry> idle_;  // the last used comes last
};

}  // namespace screenmatch::plugin

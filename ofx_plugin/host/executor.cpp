#include "host/executor.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace screenmatch::plugin {
namespace {

constexpr unsigned kMaxThreads = 256;
constexpr std::chrono::milliseconds kPatience{100};  // for a host's second thread to start

enum class Pool : std::uint8_t { Untried, Real, Dummy };

// Asks for two threads, and sees whether two come. The first call waits for the second, or a real
// pool might give both to one thread.
Pool try_pool(const ofx::MultiThreadSuiteV1& suite) {
    struct Meeting {
        std::atomic<unsigned> arrived{0};
        std::thread::id threads[2];
    } meeting;
    const auto attend = [](unsigned /*index*/, unsigned /*count*/, void* argument) {
        Meeting& at = *static_cast<Meeting*>(argument);
        if (const unsigned place = at.arrived++; place < 2) {
            at.threads[place] = std::this_thread::get_id();
        }
        const auto deadline = std::chrono::steady_clock::now() + kPatience;
        while (at.arrived < 2 && std::chrono::steady_clock::now() < deadline) {
            std::this_thread::sleep_for(kPatience / 1000.0);
        }
    };
    if (suite.multiThread(attend, 2, &meeting) == ofx::kStatErrExists) {
        return Pool::Untried;  // this render already runs on one of the pool's threads
    }
    const bool met = meeting.arrived >= 2 && meeting.threads[0] != meeting.threads[1];
    return met ? Pool::Real : Pool::Dummy;
}

// How many threads the host lends, or 0 if its word is not to be relied on. Vegas is reported to
// claim one processor, and Resolve to have a suite that starts no threads.
unsigned threads_on_offer(const Host& host) {
    unsigned count = 0;
    if (host.threads.multiThreadNumCPUs(&count) != ofx::kStatOK) {
        return 0;
    }
    // These two claim one when their other threads are at work, or the user has set that limit.
    if (host.make == Make::Natron || host.make == Make::Mlt) {
        return std::max(count, 1U);
    }
    if (count < 2) {
        return 0;
    }
    static std::atomic<Pool> pool{Pool::Untried};
    if (pool == Pool::Untried) {
        pool = try_pool(host.threads);
    }
    return pool == Pool::Dummy ? 0 : count;
}

}  // namespace

HostExecutor::HostExecutor(const Host& host, ofx::Effect* effect) : host_(&host), effect_(effect) {
    const unsigned offered = threads_on_offer(host);
    const unsigned count = offered > 0 ? offered : std::thread::hardware_concurrency();
    threads_ = static_cast<int>(std::clamp(count, 1U, kMaxThreads));
    if (offered == 0) {
        own_.emplace(threads_);
    }
}

void HostExecutor::run(int count, Task task, void* context) {
    if (own_) {
        own_->run(count, task, context);
        return;
    }
    struct Call {
        Task task;
        void* context;
    } call{task, context};
    const auto start = [](unsigned /*index*/, unsigned /*count*/, void* argument) {
        const Call& each = *static_cast<Call*>(argument);
        each.task(each.context);
    };
    // A host refuses when the render already runs on one of its pool's threads.
    if (host_->threads.multiThread(start, count, &call) != ofx::kStatOK) {
        task(context);
    }
}

bool HostExecutor::aborted() const noexcept {
    // Hosts keep a render's state per thread, so they are asked only on threads that they know.
    const bool known = !own_ || std::this_thread::get_id() == caller_;
    if (!aborted_ && effect_ != nullptr && known && host_->effect.abort(effect_) != 0) {
        aborted_ = true;
    }
    return aborted_;
}

}  // namespace screenmatch::plugin

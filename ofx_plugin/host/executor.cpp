#include "host/executor.hpp"

#include <algorithm>

namespace screenmatch::plugin {
namespace {

constexpr unsigned kMaxThreads = 256;

int count_threads(const ofx::MultiThreadSuiteV1* suite) {
    unsigned count = 1;
    if (suite == nullptr) {
        count = std::thread::hardware_concurrency();
    } else if (suite->multiThreadNumCPUs(&count) != ofx::kStatOK) {
        count = 1;
    }
    return static_cast<int>(std::clamp(count, 1U, kMaxThreads));
}

}  // namespace

HostExecutor::HostExecutor(const Suites& suites, ofx::Effect* effect)
    : suites_(&suites), effect_(effect), own_threads_(count_threads(suites.threads)) {}

void HostExecutor::run(int count, Task task, void* context) {
    if (suites_->threads == nullptr) {
        own_threads_.run(count, task, context);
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
    if (suites_->threads->multiThread(start, count, &call) != ofx::kStatOK) {
        task(context);
    }
}

bool HostExecutor::aborted() const noexcept {
    // Hosts keep a render's state per thread, so they are asked only on threads that they know.
    const bool known = suites_->threads != nullptr || std::this_thread::get_id() == caller_;
    if (!aborted_ && effect_ != nullptr && known && suites_->effect->abort(effect_) != 0) {
        aborted_ = true;
    }
    return aborted_;
}

}  // namespace screenmatch::plugin

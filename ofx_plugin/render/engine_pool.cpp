#include "render/engine_pool.hpp"

#include <algorithm>

namespace screenmatch::plugin {

EnginePool::Loan::Loan(EnginePool& pool, const Settings& settings) : pool_(&pool) {
    const std::scoped_lock lock(pool.mutex_);
    std::list<Entry>& idle = pool.idle_;
    if (idle.empty()) {
        held_.emplace_back();
    } else {
        const auto planned = std::find_if(idle.begin(), idle.end(), [&](const Entry& entry) {
            return entry.planned == settings;
        });
        held_.splice(held_.end(), idle, planned == idle.end() ? idle.begin() : planned);
    }
    held_.front().planned = settings;
}

EnginePool::Loan::~Loan() {
    const std::scoped_lock lock(pool_->mutex_);
    pool_->idle_.splice(pool_->idle_.end(), held_);
}

void EnginePool::purge() {
    const std::scoped_lock lock(mutex_);
    idle_.clear();
}

}  // namespace screenmatch::plugin

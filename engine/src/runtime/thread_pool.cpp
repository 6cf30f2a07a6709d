#include "screenmatch/thread_pool.hpp"

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <tuple>
#include <vector>

#ifndef _WIN32
#include <unistd.h>
#endif

namespace screenmatch {
namespace {

long process_id() {
#ifdef _WIN32
    return 0;  // no fork
#else
    return getpid();
#endif
}

}  // namespace

class ThreadPool::Crew {
  public:
    Crew() = default;
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;
    Crew(Crew&&) = delete;
    Crew& operator=(Crew&&) = delete;

    ~Crew() {
        {
            const std::scoped_lock lock(mutex_);
            stopping_ = true;
        }
        wake_.notify_all();
        for (std::thread& thread : threads_) {
            thread.join();
        }
    }

    [[nodiscard]] bool forked() const { return process_ != process_id(); }

    void run(int helpers, Task task, void* context) {
        hire(helpers);
        {
            const std::scoped_lock lock(mutex_);
            task_ = task;
            context_ = context;
            wanted_ = helpers;
        }
        wake_.notify_all();
        task(context);
        std::unique_lock lock(mutex_);
        wanted_ = 0;  // a helper that has not woken yet would find no work left
        done_.wait(lock, [this] { return busy_ == 0; });
    }

  private:
    void hire(int helpers) noexcept {
        try {
            while (static_cast<int>(threads_.size()) < helpers) {
                threads_.emplace_back([this] { serve(); });
            }
        } catch (const std::exception&) {
            return;  // the threads that there are will share the work
        }
    }

    void serve() {
        std::unique_lock lock(mutex_);
        while (true) {
            wake_.wait(lock, [this] { return stopping_ || wanted_ > 0; });
            if (stopping_) {
                return;
            }
            --wanted_;
            ++busy_;
            lock.unlock();
            task_(context_);
            lock.lock();
            if (--busy_ == 0) {
                done_.notify_one();
            }
        }
    }

    long process_ = process_id();
    std::mutex mutex_;
    std::condition_variable wake_;
    std::condition_variable done_;
    std::vector<std::thread> threads_;
    Task task_ = nullptr;
    void* context_ = nullptr;
    int wanted_ = 0;
    int busy_ = 0;
    bool stopping_ = false;
};

ThreadPool::ThreadPool(int threads) : threads_(threads) {}

ThreadPool::~ThreadPool() {
    drop_crew_if_forked();
}

void ThreadPool::run(int count, Task task, void* context) {
    if (count <= 1) {
        task(context);
        return;
    }
    drop_crew_if_forked();
    if (!crew_) {
        crew_ = std::make_unique<Crew>();
    }
    crew_->run(count - 1, task, context);
}

// A forked child has the crew's memory but not its threads, so it can only abandon it.
void ThreadPool::drop_crew_if_forked() {
    if (crew_ && crew_->forked()) {
        std::ignore = crew_.release();
    }
}

}  // namespace screenmatch

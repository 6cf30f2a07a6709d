// Shares numbered jobs among an executor's threads.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>

#include "screenmatch/executor.hpp"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace screenmatch {

// While it lives, the thread rounds to nearest, traps nothing, and flushes denormals, which would
// make dark frames slow. The thread may be a host's, so its own mode is then restored.
class FloatMode {
  public:
    FloatMode() : saved_(get()) { set(kOurs); }
    FloatMode(const FloatMode&) = delete;
    FloatMode& operator=(const FloatMode&) = delete;
    FloatMode(FloatMode&&) = delete;
    FloatMode& operator=(FloatMode&&) = delete;
    ~FloatMode() { set(saved_); }

  private:
#ifdef __x86_64__
    using Word = unsigned;
    static constexpr Word kOurs = 0x9fc0;  // MXCSR: flush to zero, denormals are zero, all masked
    static Word get() { return _mm_getcsr(); }
    static void set(Word word) { _mm_setcsr(word); }
#else
    using Word = std::uint64_t;
    static constexpr Word kOurs = Word{1} << 24;  // FPCR: flush to zero
    static Word get() {
        Word word = 0;
        __asm__ volatile("mrs %0, fpcr" : "=r"(word));
        return word;
    }
    static void set(Word word) { __asm__ volatile("msr fpcr, %0" : : "r"(word) : "memory"); }
#endif

    Word saved_;
};

constexpr int kMaxThreads = 256;

inline int threads_for(int width, int height, const Executor& executor) {
    constexpr std::int64_t kPixelsPerThread = 32768;  // fewer are not worth waking a thread for
    const std::int64_t worth = std::int64_t{width} * height / kPixelsPerThread;
    return std::clamp(std::min(executor.threads(), static_cast<int>(worth)), 1, kMaxThreads);
}

// Where part `index` of `parts` equal parts of `count` starts.
inline int part_start(int count, int parts, int index) {
    return static_cast<int>(std::int64_t{count} * index / parts);
}

// Each thread works through a run of consecutive jobs, and then takes over the later half of the
// longest run left. Threads thus finish together although they seldom jump, which has a cost.
class JobQueue {
  public:
    JobQueue(int jobs, int threads) : threads_(threads) {
        for (int slot = 0; slot < threads; ++slot) {
            runs_[slot] = {part_start(jobs, threads, slot), part_start(jobs, threads, slot + 1)};
        }
    }

    // The slot's next job, or -1.
    int take(int slot) {
        const std::scoped_lock lock(mutex_);
        Run& own = runs_[slot];
        if (own.next == own.end) {
            Run& longest = *std::max_element(
                runs_.begin(), runs_.begin() + threads_,
                [](const Run& a, const Run& b) { return a.end - a.next < b.end - b.next; });
            if (longest.next == longest.end) {
                return -1;
            }
            own = {(longest.next + longest.end) / 2, longest.end};
            longest.end = own.next;
        }
        return own.next++;
    }

  private:
    struct Run {
        int next;
        int end;
    };

    std::mutex mutex_;
    std::array<Run, kMaxThreads> runs_{};
    int threads_;
};

struct Job {
    int index;
    int slot;      // below the thread count, and no other thread's
    bool resumes;  // whether this slot has just done the job before
};

// Calls `body` with each job from 0 to `jobs`. Returns false if the executor asked to stop.
template <typename Body>
bool parallel_for(Executor& executor, int threads, int jobs, const Body& body) {
    threads = std::min({threads, jobs, kMaxThreads});
    struct Shared {
        const Body* body = nullptr;
        const Executor* executor = nullptr;
        int threads = 0;
        JobQueue queue;
        std::atomic<int> next_slot{0};
        std::atomic<bool> aborted{false};
    } shared{&body, &executor, threads, {jobs, threads}};

    const Executor::Task task = [](void* context) noexcept {
        Shared& all = *static_cast<Shared*>(context);
        const int slot = all.next_slot++;
        if (slot >= all.threads) {
            return;
        }
        int following = -1;
        for (int job = all.queue.take(slot); job >= 0; job = all.queue.take(slot)) {
            if (all.aborted || all.executor->aborted()) {
                all.aborted = true;
                return;
            }
            const FloatMode mode;
            (*all.body)(Job{job, slot, job == following});
            following = job + 1;
        }
    };
    if (threads > 1) {
        executor.run(threads, task, &shared);
    }
    // With one thread, or if the executor ran nothing, the caller does the work.
    if (shared.next_slot == 0) {
        task(&shared);
    }
    return !shared.aborted;
}

// Calls body(row, slot) for each row from 0 to `rows`.
template <typename Body>
bool parallel_rows(Executor& executor, int threads, int rows, const Body& body) {
    constexpr int kRowsPerJob = 8;
    return parallel_for(executor, threads, (rows + kRowsPerJob - 1) / kRowsPerJob, [&](Job job) {
        const int first = job.index * kRowsPerJob;
        for (int row = first; row < std::min(first + kRowsPerJob, rows); ++row) {
            body(row, job.slot);
        }
    });
}

}  // namespace screenmatch

// Watches the plugin's heap and threads, and starves the heap. That takes glibc, and no sanitizer.
#include <cstdlib>

#include "host.hpp"

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33) && !defined(SANITIZED)
#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>

namespace {

std::atomic<const void*> starved{nullptr};
std::atomic<int> successes_left{0};
std::atomic<int> started{0};

const void* library_of(const void* address) {
    Dl_info info{};
    return dladdr(address, &info) == 0 ? nullptr : info.dli_fbase;
}

}  // namespace

extern "C" void* __libc_malloc(std::size_t size);  // NOLINT(bugprone-reserved-identifier)

// The plugin carries its own operator new, so its allocations are the calls that come from it.
extern "C" [[gnu::visibility("default")]] void* malloc(std::size_t size) noexcept {
    // A library's code lies between its start and its data. Asking dladdr would take far longer.
    const void* caller = __builtin_return_address(0);
    const bool fails =
        starved != nullptr && starved < caller && caller < world.plugin && successes_left-- == 0;
    return fails ? nullptr : __libc_malloc(size);
}

extern "C" [[gnu::visibility("default")]] int pthread_create(pthread_t* thread,
                                                             const pthread_attr_t* attributes,
                                                             void* (*start)(void*),
                                                             void* argument) noexcept {
    static auto* const create =
        reinterpret_cast<decltype(&pthread_create)>(dlsym(RTLD_NEXT, "pthread_create"));
    started += library_of(__builtin_return_address(0)) == library_of(world.plugin) ? 1 : 0;
    return create(thread, attributes, start, argument);
}

int threads_started() {
    return started.exchange(0);
}

bool fail_allocation(const void* inside_plugin, int successes) {
    successes_left = successes;
    starved = library_of(inside_plugin);
    return true;
}

bool stop_failing() {
    starved = nullptr;
    return successes_left < 0;
}

long long bytes_allocated() {
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<long long>(heap.uordblks) + static_cast<long long>(heap.hblkhd);
}
#else
int threads_started() {
    return -1;
}

bool fail_allocation(const void* /*inside_plugin*/, int /*successes*/) {
    return false;
}

bool stop_failing() {
    return false;
}

long long bytes_allocated() {
    return -1;
}
#endif

// All that the libraries ask of the operating system beyond standard C++, each with a plain
// fall-back for systems that lack it.
#pragma once

#include <algorithm>
#include <cfenv>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <limits>
#include <new>

#if __has_include(<sys/mman.h>)
#define RITZ_POSIX
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/auxv.h>
#include <ucontext.h>
#endif
#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#define RITZ_KNOWS_OF_THREADS
#endif

namespace ritzpack::platform {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

// ---- Memory ----

// In bytes: the machine's, or less if the process has a limit.
inline double memory_of_process() {
    double bytes = kUnlimited;
#ifdef RITZ_POSIX
    bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit{}; getrlimit(resource, &limit) == 0)
            bytes = std::min(bytes, double(limit.rlim_cur));
#endif
    return bytes;
}

// Address space that takes memory only where it is touched.
inline void *map_pages(std::size_t bytes) {
#ifdef RITZ_POSIX
    void *start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    return start;
#else
    return operator new(bytes);
#endif
}

inline void unmap_pages(void *start, [[maybe_unused]] std::size_t bytes) noexcept {
#ifdef RITZ_POSIX
    munmap(start, bytes);
#else
    operator delete(start);
#endif
}

enum class Advice {
    kHuge,      // touching fresh memory in pages of 4 KB costs more than filling it
    kGiveBack,  // the content is lost
    kLend,      // the same, but the system takes the pages only if it needs them
};

// A hint, for the huge pages that lie wholly inside the range.
inline void advise([[maybe_unused]] void *start, [[maybe_unused]] std::size_t bytes,
                   [[maybe_unused]] Advice advice) noexcept {
#if defined(MADV_HUGEPAGE) && defined(MADV_FREE)
    constexpr std::size_t kHugePage = 2 << 20;
    constexpr int kCodes[] = {MADV_HUGEPAGE, MADV_DONTNEED, MADV_FREE};
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(start) % kHugePage;
    if (bytes < lead + kHugePage) return;
    madvise(static_cast<char *>(start) + lead, (bytes - lead) / kHugePage * kHugePage,
            kCodes[int(advice)]);
#endif
}

// Lets the system have the pages of what has been freed.
inline void trim_heap() noexcept {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

// ---- Stacks ----

// The bytes left on the calling thread's stack. One that the host has made itself is not measured.
inline double stack_left() noexcept {
#ifdef __GLIBC__
    struct Bounds {
        std::uintptr_t low = 0;
        std::size_t size = 0;
    };
    const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    thread_local const Bounds bounds = [here] {
        // For the first thread glibc would read /proc, which takes as long as a small solve. The
        // program's name lies at the top of its stack.
        const std::uintptr_t top = getauxval(AT_EXECFN);
        if (rlimit limit{}; getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < top &&
                            top - here < limit.rlim_cur)
            return Bounds{top - limit.rlim_cur, limit.rlim_cur};
        void *low = nullptr;
        std::size_t size = 0;
        if (pthread_attr_t attributes; pthread_getattr_np(pthread_self(), &attributes) == 0) {
            pthread_attr_getstack(&attributes, &low, &size);
            pthread_attr_destroy(&attributes);
        }
        return Bounds{reinterpret_cast<std::uintptr_t>(low), size};
    }();
    const std::size_t left = here - bounds.low;
    if (left <= bounds.size) return double(left);
#endif
    return kUnlimited;
}

// The bytes of a new thread's stack, unless OMP_STACKSIZE sets them.
inline double usual_stack() noexcept {
    std::size_t size = 0;
#ifdef RITZ_POSIX
    if (pthread_attr_t attributes; pthread_attr_init(&attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &size);
        pthread_attr_destroy(&attributes);
    }
#endif
    return size > 0 ? double(size) : kUnlimited;
}

// On the calling thread. `body` must not throw.
inline void call_on_stack([[maybe_unused]] void *stack, [[maybe_unused]] std::size_t bytes,
                          void (*body)()) noexcept {
#ifdef __GLIBC__
    ucontext_t here, there;
    getcontext(&there);
    there.uc_stack = {stack, 0, bytes};
    there.uc_link = &here;
    makecontext(&there, body, 0);
    swapcontext(&here, &there);
#else
    body();
#endif
}

// ---- Processes and threads ----

// `before` runs in the thread that forks, and the others afterwards. They may be null.
inline bool at_fork([[maybe_unused]] void (*before)(), [[maybe_unused]] void (*in_parent)(),
                    [[maybe_unused]] void (*in_child)()) noexcept {
#ifdef RITZ_POSIX
    return pthread_atfork(before, in_parent, in_child) == 0;
#else
    return true;
#endif
}

inline bool may_have_had_threads() noexcept {
#ifdef RITZ_KNOWS_OF_THREADS
    return __libc_single_threaded == 0;
#else
    return true;
#endif
}

inline double seconds() noexcept {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

// A clock that stands still while the calling thread has no core.
inline double seconds_of_thread() noexcept {
#if defined(RITZ_POSIX) && defined(CLOCK_THREAD_CPUTIME_ID)
    if (timespec time{}; clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time) == 0)
        return double(time.tv_sec) + 1e-9 * double(time.tv_nsec);
#endif
    return seconds();
}

// Whether a floating-point exception on the calling thread would raise a signal.
inline bool has_traps() noexcept {
    bool traps = false;
#ifdef __SSE__
    constexpr unsigned kAllMasked = 0x1f80;
    traps |= (__builtin_ia32_stmxcsr() & kAllMasked) != kAllMasked;
#endif
#ifdef __GLIBC__
    traps |= fegetexcept() > 0;
#endif
    return traps;
}

// While it lives, others may seed and use the C library's rand().
class SavedRandomState {
public:
    SavedRandomState(const SavedRandomState &) = delete;
    SavedRandomState &operator=(const SavedRandomState &) = delete;
#ifdef __GLIBC__  // whose rand() is random()
    SavedRandomState() : saved_(initstate(1, reinterpret_cast<char *>(own_), sizeof own_)) {}
    ~SavedRandomState() { setstate(saved_); }

private:
    std::int32_t own_[32] = {};
    char *saved_;
#else  // The state cannot be read, so the host's sequence goes on from a seed that it has drawn.
    SavedRandomState() : seed_(unsigned(std::rand())) {}
    ~SavedRandomState() { std::srand(seed_); }

private:
    unsigned seed_;
#endif
};

}  // namespace ritzpack::platform

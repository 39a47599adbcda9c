// Every call from the host that computes passes through `as_guest`, which makes do with the host's
// thread as it is, and leaves it as it was.
#pragma once

#include <memory>

#include "platform/system.hpp"
#include "platform/threads.hpp"

namespace ritzpack {
namespace guest {

// One kernel of OpenBLAS takes over 128 KiB.
constexpr std::size_t kLeastStack = 500 << 10, kOwnStack = 8 << 20;

// GCC's OpenMP would wait for ever for the threads that a forked child has not inherited.
inline bool parent_had_threads = false;
inline const bool watches_forks = platform::at_fork(
    nullptr, nullptr, [] { parent_had_threads |= platform::may_have_had_threads(); });

// OpenBLAS waits for every thread that omp_get_max_threads promises, so that must be true.
inline int threads_to_be_had() {
    static const bool stacks_are_short =
        platform::usual_stack() < kLeastStack && std::getenv("OMP_STACKSIZE") == nullptr;
    const bool alone = parent_had_threads || !watches_forks || stacks_are_short ||
                       omp_get_active_level() >= omp_get_max_active_levels();
    return alone ? 1 : omp_get_thread_limit();
}

class FixedTeams {
public:
    FixedTeams() {
        if (was_dynamic_) omp_set_dynamic(0);
    }
    FixedTeams(const FixedTeams &) = delete;
    FixedTeams &operator=(const FixedTeams &) = delete;
    ~FixedTeams() {
        if (was_dynamic_) omp_set_dynamic(1);
    }

private:
    ThreadLimit limit_{threads_to_be_had()};
    bool was_dynamic_ = omp_get_dynamic() != 0;
};

// LAPACK and the solvers compute with infinities on purpose. The host's threads have its traps too.
class MaskedTraps {
public:
    MaskedTraps() {
        if (!masks_) return;
#pragma omp parallel num_threads(threads_at_hand())
        {}  // so that no thread starts with the masked state, and keeps it
#pragma omp parallel num_threads(threads_at_hand())
        if (omp_get_thread_num() > 0) mask();
        mask();  // LLVM's OpenMP would undo that at the region's end
    }
    MaskedTraps(const MaskedTraps &) = delete;
    MaskedTraps &operator=(const MaskedTraps &) = delete;
    ~MaskedTraps() {
        if (!masks_) return;
#pragma omp parallel num_threads(threads_at_hand())
        if (omp_get_thread_num() > 0) unmask();
        unmask();
    }

private:
    static void mask() {
        if (depth++ == 0) std::feholdexcept(&saved);
    }
    static void unmask() {
        if (depth > 0 && --depth == 0) std::fesetenv(&saved);
    }

    static inline thread_local std::fenv_t saved;
    static inline thread_local int depth = 0;
    bool masks_ = platform::has_traps();
};

template <class Body>
void with_enough_stack(Body &body) {
    if (platform::stack_left() >= kLeastStack) return body();
    const auto unmap = [](void *start) { platform::unmap_pages(start, kOwnStack); };
    const std::unique_ptr<void, decltype(unmap)> stack(platform::map_pages(kOwnStack));
    struct Call {
        Body &body;
        std::exception_ptr error;
    } call{body, nullptr};
    thread_local Call *next = nullptr;
    next = &call;
    platform::call_on_stack(stack.get(), kOwnStack, [] {
        Call &own = *next;
        try {
            own.body();
        } catch (...) {
            own.error = std::current_exception();
        }
    });
    if (call.error) std::rethrow_exception(call.error);
}

}  // namespace guest

// It throws what `body` throws.
template <class Body>
void as_guest(Body body) {
    const guest::FixedTeams teams;
    const guest::MaskedTraps traps;
    guest::with_enough_stack(body);
}

}  // namespace ritzpack

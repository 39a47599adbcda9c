// Coroutines that call each other like functions, and can all pause at once for the host.
#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace ritzpack {

// One chain of tasks. Each is resumed from the loop in `advance`, never from another task, so the
// stack stays flat without help from the optimiser.
struct Chain {
    std::coroutine_handle<> current;
    bool paused = false;

    // Runs until a task pauses (true) or the outermost one ends (false).
    bool advance() {
        for (paused = false; current && !paused;) current.resume();
        return paused;
    }
};

struct PromiseBase {
    Chain *chain = nullptr;
    std::coroutine_handle<> caller;
    std::exception_ptr error;

    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept {
        chain->current = caller;
        return {};
    }
    void unhandled_exception() noexcept { error = std::current_exception(); }
};

template <class Result>
struct Returns : PromiseBase {
    std::optional<Result> result;
    void return_value(Result value) { result.emplace(std::move(value)); }
    Result take() { return std::move(*result); }
};

template <>
struct Returns<void> : PromiseBase {
    void return_void() noexcept {}
    void take() noexcept {}
};

// Destroying a task destroys those that it awaits, with all their storage.
template <class Result = void>
class [[nodiscard]] Task {
public:
    struct promise_type : Returns<Result> {
        Task get_return_object() { return Task(Handle::from_promise(*this)); }
    };

    Task() = default;
    Task(Task &&other) noexcept : handle_(std::exchange(other.handle_, {})) {}
    Task &operator=(Task &&other) noexcept {
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Task() {
        if (handle_) handle_.destroy();
    }

    void start(Chain &chain, std::coroutine_handle<> caller = {}) noexcept {
        handle_.promise().chain = &chain;
        handle_.promise().caller = caller;
        chain.current = handle_;
    }

    bool await_ready() const noexcept { return false; }
    template <class Promise>
    void await_suspend(std::coroutine_handle<Promise> caller) noexcept {
        start(*caller.promise().chain, caller);
    }
    Result await_resume() {
        if (handle_.promise().error) std::rethrow_exception(handle_.promise().error);
        return handle_.promise().take();
    }

private:
    using Handle = std::coroutine_handle<promise_type>;
    explicit Task(Handle handle) : handle_(handle) {}
    Handle handle_;
};

// `co_await Pause()` returns to whoever advances the chain.
struct Pause : std::suspend_always {
    template <class Promise>
    void await_suspend(std::coroutine_handle<Promise> task) noexcept {
        task.promise().chain->paused = true;
    }
};

}  // namespace ritzpack

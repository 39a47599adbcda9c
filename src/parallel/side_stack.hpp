// A second stack, on which an ordinary function can pause as a task does. It is a thread that takes
// turns with its owner, so the two never run at once.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "platform/threads.hpp"

namespace ritzpack {

class SideStack {
public:
    explicit SideStack(std::function<void()> body)
        : body_(std::move(body)), thread_(&SideStack::run, this, threads_at_hand()) {}
    SideStack(const SideStack &) = delete;
    SideStack &operator=(const SideStack &) = delete;

    // A body that has not ended is unwound from where it paused.
    ~SideStack() {
        dismissed_ = true;
        if (!ended_) pass_turn(true);
        thread_.join();
    }

    // Runs the body until it pauses (true) or ends (false). Throws what it throws.
    bool resume() {
        pass_turn(true);
        if (error_) std::rethrow_exception(error_);
        return !ended_;
    }

    // For the body.
    void pause() {
        pass_turn(false);
        if (dismissed_) throw Dismissal();
    }

private:
    struct Dismissal {};

    void pass_turn(bool to_body) {
        std::unique_lock lock(mutex_);
        bodys_turn_ = to_body;
        changed_.notify_one();
        changed_.wait(lock, [&] { return bodys_turn_ != to_body; });
    }

    void run(int threads) noexcept {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return bodys_turn_; });
        lock.unlock();
        omp_set_num_threads(threads);
        try {
            if (!dismissed_) body_();
        } catch (...) {
            error_ = std::current_exception();
        }
        lock.lock();
        ended_ = true;
        bodys_turn_ = false;
        changed_.notify_one();
    }

    std::function<void()> body_;
    std::mutex mutex_;
    std::condition_variable changed_;
    bool bodys_turn_ = false;
    bool ended_ = false;
    bool dismissed_ = false;
    std::exception_ptr error_;
    std::thread thread_;
};

}  // namespace ritzpack

// What is claimed of a result. Only the certifier can make a claim; anyone can decline to.
#pragma once

#include <string>

#include "dense/scalar.hpp"

namespace ritzpack {

// What a check came upon.
enum class Finding { kUndecided, kNothing, kMissedValue };

class Certificate {
public:
    Certificate() = default;
    explicit Certificate(std::string why_not) : obstacle(std::move(why_not)) {}

    int completeness() const { return completeness_; }  // a ritz_completeness
    bool claims() const { return completeness_ != RITZ_UNKNOWN; }

    bool is_proof() const { return completeness_ == RITZ_PROVED; }
    void withdraw() noexcept { completeness_ = RITZ_UNKNOWN; }

    const char *in_words() const {
        return completeness_ == RITZ_PROVED    ? "proved complete"
               : completeness_ == RITZ_CHECKED ? "a check found none missing"
                                               : "whether one is missing is unknown";
    }

    std::string obstacle;  // why the solve fell short, if it did
    Finding finding = Finding::kUndecided;

private:
    template <Scalar T>
    friend class Certifier;

    int completeness_ = RITZ_UNKNOWN;
};

}  // namespace ritzpack

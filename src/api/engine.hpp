// One solve, with its scalar type hidden from the C interface.
#pragma once

#include <memory>

#include "drivers/drivers.hpp"

namespace ritzpack {

enum class Given { kStart, kConstraints, kDirections };
enum class Stored { kVector, kLeftVector, kEstimate, kSchurForm };

class Engine {
public:
    static std::unique_ptr<Engine> create(int scalar, Index left_rows, Index rows);
    virtual ~Engine() = default;

    virtual void append(Given which, Index columns, const void *x, Index ldx) = 0;

    virtual void balance(const double *diagonal) = 0;
    virtual void begin(Channel &channel, const Settings &settings) = 0;
    virtual bool advance() = 0;  // true if it has paused at a request; throws the solver's failures
    virtual void end() noexcept = 0;

    virtual const Outcome &outcome() const noexcept = 0;
    virtual const LockedPairs &locked() const noexcept = 0;
    virtual bool out_of_steps() const noexcept = 0;
    virtual const void *column(Stored what, Index i) const noexcept = 0;
};

}  // namespace ritzpack

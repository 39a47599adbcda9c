// OpenBLAS wakes its threads for some routines at any size, which costs more than a small call.
#pragma once

#include <omp.h>

namespace ritzpack {

// While it lives, and if `wanted`, the calling thread starts no others.
class OneThread {
public:
    explicit OneThread(bool wanted) : before_(wanted ? omp_get_max_threads() : 1) {
        if (before_ > 1) omp_set_num_threads(1);
    }
    OneThread(const OneThread &) = delete;
    OneThread &operator=(const OneThread &) = delete;
    ~OneThread() {
        if (before_ > 1) omp_set_num_threads(before_);
    }

private:
    int before_;
};

}  // namespace ritzpack

// The check of the method "wave": Lanczos on its filter, from one random vector.
#include "certify/certifier.hpp"
#include "methods/wave_ritz.hpp"

namespace ritzpack {

template <Scalar T>
Task<Certificate> Certifier<T>::by_filter(WaveFilter<T> &filter, Index guards) {
    guards = std::min(guards, basis_.spare().cols / 2);
    Krylov<T> krylov(problem_, basis_, filter, problem_.metric(), guards, 1);
    co_await krylov.begin(0);
    Certificate none;
    while (!problem_.out_of_steps()) {
        if (!krylov.exhausted() && !krylov.full()) co_await krylov.expand();
        const FilterRitz<T> ritz(krylov, filter);
        if (ritz.favoured > 0) {
            krylov.finish(ritz.vectors.left(1));
            copy(basis_.spare().column(guards), basis_.spare().left(1));
            none.finding = Finding::kMissedValue;
            break;
        }
        if (krylov.lacking_evidence(ritz.level, ritz.theta) <= 0) {
            if (count_within(basis_.pairs, filter.wanted()) >= problem_.settings.nev ||
                basis_.count() == problem_.pencil.dimension())
                co_return claim(RITZ_CHECKED);
            none.finding = Finding::kNothing;  // but the range is too narrow for nev
            break;
        }
        if (krylov.full()) ritz.restart(krylov, 1);
    }
    co_return none;
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> Certifier<T>::by_filter(WaveFilter<T> &, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack

#include "sparse/host/structure.hpp"

#include <iomanip>

namespace ritzpack::sparse {

template <Scalar T>
void choose_structure(Matrices<T> &pencil, PencilOptions::Structure wanted) {
    using enum PencilOptions::Structure;
    if (wanted == kGeneral || pencil.are_hermitian()) return;
    const Asymmetry of_a = pencil.a->asymmetry();
    const Asymmetry of_b = pencil.b ? pencil.b->asymmetry() : Asymmetry();
    const bool blames_a =
        of_a.is_rounding == of_b.is_rounding ? of_a.size >= of_b.size : of_b.is_rounding;
    const Asymmetry &worse = blames_a ? of_a : of_b;
    const char *name = blames_a ? "A" : "B";
    if (!of_a.is_slight() || !of_b.is_slight()) {
        if (wanted == kAuto) return;
        fail(RITZ_BAD_PROBLEM, "\"structure\" is \"hermitian\", but mirrored entries of ", name,
             " differ by more than ", Asymmetry::kSlight,
             " of their size; give both triangles, or ", "leave \"structure\" at \"auto\"");
    }
    const std::string finding = sentence(name, " is Hermitian but for a relative difference of ",
                                         std::setprecision(1), worse.size);
    if (wanted == kAuto && !worse.is_rounding)
        return pencil.remark(
            finding +
            ", which is more than rounding, so the problem is taken as "
            "general; to solve its Hermitian part, set \"structure\" to \"hermitian\"");
    for (MatrixPointer<T> *matrix : {&pencil.a, &pencil.b})
        if (*matrix && !(*matrix)->is_hermitian()) *matrix = (*matrix)->hermitian_part();
    pencil.remark(finding + ", so the Hermitian part of the problem is solved");
}

#define INSTANTIATE(T) template void choose_structure(Matrices<T> &, PencilOptions::Structure);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse

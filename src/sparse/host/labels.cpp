#include "sparse/host/labels.hpp"

#include "sparse/host/platform.hpp"
#include "sparse/matrix/csr/across.hpp"

namespace ritzpack::sparse {
namespace {

Labels ascending(Labels labels) {
    std::ranges::sort(labels);
    if (const auto twice = std::ranges::adjacent_find(labels); twice != labels.end())
        fail(RITZ_BAD_ARGUMENT, "the matrices have different labels, and cannot be matched, since ",
             "several rows are node ", twice->node, ", direction ", twice->direction,
             "; export them in one run");
    return labels;
}

}  // namespace

Labels joint_labels(const std::vector<const ritz_matrix *> &matrices) {
    Labels joint;
    for (const ritz_matrix *matrix : matrices) {
        if (!matrix || matrix->labels.empty() || matrix->labels == joint) continue;
        if (joint.empty()) {
            joint = matrix->labels;
            continue;
        }
        Labels both;
        std::ranges::set_union(ascending(joint), ascending(matrix->labels),
                               std::back_inserter(both));
        if (both.size() == joint.size() + matrix->labels.size())
            fail(RITZ_BAD_ARGUMENT,
                 "the matrices have no node and direction in common: one begins ", "with node ",
                 joint[0].node, ", and another with node ", matrix->labels[0].node,
                 "; they seem to come from different models");
        joint = std::move(both);
    }
    return joint;
}

template <Scalar T>
MatrixPointer<T> on_labels(MatrixPointer<T> matrix, const Labels &own, const Labels &joint) {
    if (own.empty() || own == joint) return matrix;
    if (!matrix->is_square()) fail(RITZ_BAD_ARGUMENT, "only square matrices can be matched");
    std::vector<Row> place;
    for (const Label &label : own)
        place.push_back(Row(std::ranges::lower_bound(joint, label) - joint.begin()));
    const Index first = matrix->parts().first();
    const Partition parts = even_parts(matrix->parts().shared_group(), std::ssize(joint));
    const auto entries = matrix->assembled();
    Csr<T> moved = collect_across<T>(parts, parts.order(), [&](auto add) {
        entries->for_each(
            [&](Row i, Row j, T value) { add(at(place, first + i), at(place, j), value); });
    });
    return stored_matrix(std::move(moved), Numbering(parts));
}

#define INSTANTIATE(T) \
    template MatrixPointer<T> on_labels(MatrixPointer<T>, const Labels &, const Labels &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse

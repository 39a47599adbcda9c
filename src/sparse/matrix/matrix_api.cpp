// What a caller can do with a matrix of any kind.
#include "sparse/matrix/csr/rounding.hpp"
#include "sparse/matrix/matrix.hpp"

using namespace ritzpack;
using namespace ritzpack::sparse;

namespace {

template <class Ask>
Index inquire(const ritz_matrix *matrix, Ask ask) {
    if (status_of(matrix) != RITZ_OK) return 0;
    return std::visit([&](const auto &content) -> Index { return ask(*content); }, matrix->content);
}

// The handle is constant and may be shared, so an error here is returned and not kept.
template <class Work>
int use(const ritz_matrix *matrix, Work work) {
    if (status_of(matrix) != RITZ_OK) return status_of(matrix);
    return Handle().attempt(
        [&] { std::visit([&](const auto &content) { work(*content); }, matrix->content); });
}

int multiply(const ritz_matrix *matrix, Index columns, const void *x, Index ldx, void *y, Index ldy,
             bool adjoint) {
    return use(matrix, [&]<Scalar T>(const Matrix<T> &content) {
        Group &group = content.group();
        group.collectively([&] {
            const Index m = content.rows(), n = content.column_parts().rows();
            const Operands<T> blocks(columns, x, adjoint ? m : n, ldx, y, adjoint ? n : m, ldy);
            group.require_same("the number of columns", std::to_string(columns));
            group.check_peers({});
            content.multiply(blocks.x, blocks.y, adjoint);
        });
    });
}

Label label_of(const ritz_matrix *matrix, Index i) {
    const bool exists = status_of(matrix) == RITZ_OK && i >= 0 && i < std::ssize(matrix->labels);
    return exists ? at(matrix->labels, i) : Label{};
}

}  // namespace

ritz_matrix *ritzpack::matrix_without_memory() noexcept {
    static ritz_matrix matrix{{RITZ_OUT_OF_MEMORY, {}}, {}, {}, {}};
    return &matrix;
}

void ritz_matrix_destroy(ritz_matrix *matrix) {
    if (matrix != ritzpack::matrix_without_memory()) delete matrix;
}

int ritz_matrix_status(const ritz_matrix *matrix) { return status_of(matrix); }

const char *ritz_matrix_message(const ritz_matrix *matrix) { return message_of(matrix); }

int ritz_matrix_scalar(const ritz_matrix *matrix) {
    return status_of(matrix) == RITZ_OK ? RITZ_REAL32 + int(matrix->content.index()) : 0;
}

int ritz_matrix_structure(const ritz_matrix *matrix) {
    return int(inquire(matrix, [](const auto &content) {
        return content.asymmetry().is_rounding ? RITZ_HERMITIAN : RITZ_GENERAL;
    }));
}

int64_t ritz_matrix_rows(const ritz_matrix *matrix) {
    return inquire(matrix, [](const auto &content) { return content.rows(); });
}

int64_t ritz_matrix_columns(const ritz_matrix *matrix) {
    return inquire(matrix, [](const auto &content) { return content.column_parts().rows(); });
}

const char *ritz_matrix_name(const ritz_matrix *matrix, int64_t i) {
    return matrix && i >= 0 && i < std::ssize(matrix->names) ? at(matrix->names, i).c_str()
                                                             : nullptr;
}

int64_t ritz_matrix_node(const ritz_matrix *matrix, int64_t i) { return label_of(matrix, i).node; }

int ritz_matrix_direction(const ritz_matrix *matrix, int64_t i) {
    return label_of(matrix, i).direction;
}

double ritz_matrix_rounding(const ritz_matrix *matrix, const void *x) {
    double error = NAN;
    use(matrix, [&]<Scalar T>(const Matrix<T> &content) {
        content.group().collectively([&] {
            if (!content.is_square()) fail(RITZ_BAD_ARGUMENT, "the matrix is not square");
            const Index n = content.rows();
            error = rounding_of_form(*content.assembled(), content.parts(),
                                     checked_block<const T>("x", x, n, 1, n).data);
        });
    });
    return error;
}

int64_t ritz_matrix_entries(const ritz_matrix *matrix) {
    return inquire(matrix, [](const auto &content) { return content.entries(); });
}

int ritz_matrix_multiply(const ritz_matrix *matrix, int64_t columns, const void *x, int64_t ldx,
                         void *y, int64_t ldy) {
    return multiply(matrix, columns, x, ldx, y, ldy, false);
}

int ritz_matrix_multiply_adjoint(const ritz_matrix *matrix, int64_t columns, const void *x,
                                 int64_t ldx, void *y, int64_t ldy) {
    return multiply(matrix, columns, x, ldx, y, ldy, true);
}

int ritz_matrix_scatter(const ritz_matrix *matrix, int64_t columns, const void *x, int64_t ldx,
                        void *y, int64_t ldy) {
    return use(matrix, [&]<Scalar T>(const Matrix<T> &content) {
        const Numbering &numbering = content.numbering();
        const Operands<T> blocks(columns, x, numbering.rows(), ldx, y, numbering.unknowns(), ldy);
        numbering.scatter(blocks.x, blocks.y);
    });
}

int ritz_matrix_gather(const ritz_matrix *matrix, int64_t columns, const void *x, int64_t ldx,
                       void *y, int64_t ldy) {
    return use(matrix, [&]<Scalar T>(const Matrix<T> &content) {
        const Numbering &numbering = content.numbering();
        const Operands<T> blocks(columns, x, numbering.unknowns(), ldx, y, numbering.rows(), ldy);
        numbering.gather(blocks.x, blocks.y);
    });
}

#include "core/dense_host.hpp"

#include <algorithm>
#include <sstream>

using ritzpack::lapack::Int;

extern "C" {
void zgemm_(const char *, const char *, const Int *, const Int *, const Int *, const void *,
            const void *, const Int *, const void *, const Int *, const void *, void *, const Int *,
            size_t, size_t);
void zgetrf_(const Int *, const Int *, void *, const Int *, Int *, Int *);
void zgetrs_(const char *, const Int *, const Int *, const void *, const Int *, const Int *, void *,
             const Int *, Int *, size_t);
void zhetf2_(const char *, const Int *, void *, const Int *, Int *, Int *, size_t);
void zggev_(const char *, const char *, const Int *, void *, const Int *, void *, const Int *,
            void *, void *, void *, const Int *, void *, const Int *, void *, const Int *, double *,
            Int *, size_t, size_t);
}

namespace test {
namespace {

// Calls visit(pointer) with x cast to its scalar type.
template <class Visit>
void typed(int scalar, void *x, Visit visit) {
    if (scalar == RITZ_REAL32) visit(static_cast<float *>(x));
    if (scalar == RITZ_REAL64) visit(static_cast<double *>(x));
    if (scalar == RITZ_COMPLEX64) visit(static_cast<std::complex<float> *>(x));
    if (scalar == RITZ_COMPLEX128) visit(static_cast<Number *>(x));
}

Dense rounded(const Dense &a, int scalar) {
    Numbers storage(a.entries.size());
    write_block(a, scalar, storage.data(), a.rows);
    return read_block(scalar, storage.data(), a.rows, a.cols, a.rows);
}

// By Sylvester's law from the Bunch-Kaufman factors, whose blocks of order 2 are indefinite.
int negative_eigenvalues(Dense a) {
    std::vector<Int> pivots(a.rows);
    const Int n = a.rows;
    Int info = 0;
    zhetf2_("L", &n, a.entries.data(), &n, pivots.data(), &info, 1);
    int twice = 0;
    for (int i = 0; i < a.rows; ++i) twice += pivots[i] < 0 ? 1 : 2 * (a(i, i).real() < 0);
    return twice / 2;
}

template <class Factors>
bool decompose(Dense a, Factors &factors) {
    const Int n = a.rows;
    Int info = 0;
    factors.pivots.resize(n);
    zgetrf_(&n, &n, a.entries.data(), &n, factors.pivots.data(), &info);
    factors.lu = std::move(a);
    return info == 0;
}

template <class Factors>
Dense substitute(const Factors &factors, Dense x, bool transposed) {
    const Int n = x.rows, columns = x.cols;
    Int info = 0;
    zgetrs_(transposed ? "C" : "N", &n, &columns, factors.lu.entries.data(), &n,
            factors.pivots.data(), x.entries.data(), &n, &info, 1);
    return x;
}

}  // namespace

Dense diagonal(const Numbers &entries) {
    Dense a(int(entries.size()), int(entries.size()));
    for (int i = 0; i < a.rows; ++i) a(i, i) = entries[i];
    return a;
}

Dense identity(int order) { return diagonal(Numbers(order, 1.0)); }

Dense adjoint(const Dense &a) {
    Dense result(a.cols, a.rows);
    for (int j = 0; j < a.cols; ++j)
        for (int i = 0; i < a.rows; ++i) result(j, i) = std::conj(a(i, j));
    return result;
}

Dense operator*(const Dense &a, const Dense &b) {
    Dense c(a.rows, b.cols);
    const Number one = 1;
    const Number zero = 0;
    if (c.entries.empty()) return c;
    const Int m = c.rows, n = c.cols, k = a.cols;
    zgemm_("N", "N", &m, &n, &k, &one, a.entries.data(), &m, b.entries.data(), &k, &zero,
           c.entries.data(), &m, 1, 1);
    return c;
}

Dense operator*(Number factor, Dense a) {
    for (Number &entry : a.entries) entry *= factor;
    return a;
}

Dense operator-(Dense a, const Dense &b) {
    for (size_t k = 0; k < a.entries.size(); ++k) a.entries[k] -= b.entries[k];
    return a;
}

double norm(const Dense &a) {
    double sum = 0;
    for (Number entry : a.entries) sum += std::norm(entry);
    return std::sqrt(sum);
}

Dense column(const Dense &a, int j) {
    return read_block(RITZ_COMPLEX128, &a.entries[size_t(j) * a.rows], a.rows, 1, a.rows);
}

Numbers finite_eigenvalues(const Dense &a, const Dense &b) {
    const Int n = a.rows;
    const Int size = 8 * n;
    Dense s = a;
    Dense t = b;
    Numbers alpha(n);
    Numbers beta(n);
    Numbers work(size);
    std::vector<double> reals(size);
    Int info = 0;
    zggev_("N", "N", &n, s.entries.data(), &n, t.entries.data(), &n, alpha.data(), beta.data(),
           nullptr, &n, nullptr, &n, work.data(), &size, reals.data(), &info, 1, 1);
    Numbers values;
    for (int i = 0; i < n && info == 0; ++i)
        if (std::abs(beta[i]) * norm(a) > 1e-6 * std::abs(alpha[i]) * norm(b))
            values.push_back(alpha[i] / beta[i]);
    return values;
}

Dense read_block(int scalar, const void *x, int64_t rows, int64_t columns, int64_t ld) {
    Dense block(static_cast<int>(rows), static_cast<int>(columns));
    if (rows == 0) return block;
    typed(scalar, const_cast<void *>(x), [&](auto *entries) {
        for (int j = 0; j < block.cols; ++j) std::copy_n(entries + j * ld, rows, &block(0, j));
    });
    return block;
}

void write_block(const Dense &block, int scalar, void *y, int64_t ld) {
    typed(scalar, y, [&]<class T>(T *entries) {
        for (int j = 0; j < block.cols; ++j) {
            for (int i = 0; i < block.rows; ++i) {
                if constexpr (std::is_floating_point_v<T>)
                    entries[i + j * ld] = T(block(i, j).real());
                else
                    entries[i + j * ld] = T(block(i, j));
            }
        }
    });
}

Solver make_solver(int scalar, int structure, int64_t n, int64_t nev, int offers,
                   const std::string &options) {
    Solver solver(ritz_create(scalar, structure, n, nev), ritz_destroy);
    ritz_offer(solver.get(), offers);
    std::istringstream words(options);
    for (std::string word; words >> word;) {
        const size_t equals = word.find('=');
        ritz_set_text(solver.get(), word.substr(0, equals).c_str(),
                      word.substr(equals + 1).c_str());
    }
    return solver;
}

Numbers values_of(const Solver &solver) {
    Numbers values(ritz_pairs(solver.get()));
    for (int i = 0; i < int(values.size()); ++i)
        values[i] = {ritz_value(solver.get(), i), ritz_value_imag(solver.get(), i)};
    return values;
}

Dense vectors_of(const Solver &solver, const void *(*get)(const ritz_solver *, int64_t), bool raw) {
    const ritz_solver *handle = solver.get();
    Dense x = read_block(ritz_scalar(handle), get(handle, 0), ritz_rows(handle), ritz_pairs(handle),
                         ritz_rows(handle));
    for (int j = 0; j < x.cols && !raw && ritz_scalar(handle) <= RITZ_REAL64; ++j) {
        for (int i = 0; i < x.rows && ritz_value_imag(handle, j) > 0; ++i) {
            x(i, j) += Number(0, 1) * x(i, j + 1);
            x(i, j + 1) = std::conj(x(i, j));
        }
    }
    return x;
}

DenseHost::DenseHost(int type, int kind, Dense left, Dense right)
    : scalar(type),
      structure(kind),
      a(std::move(left)),
      b(std::move(right)),
      preconditioner(a.rows, a.rows) {
    a = rounded(a, scalar);
    b = rounded(b, scalar);
    for (int i = 0; i < a.rows; ++i) preconditioner(i, i) = 1 / std::abs(a(i, i));
}

Solver DenseHost::start(int nev, int offers, const std::string &options) const {
    offers = b.rows > 0 ? offers | RITZ_APPLY_B : offers & ~RITZ_SOLVE_B;
    return make_solver(scalar, structure, a.rows, nev, offers, options);
}

bool DenseHost::factor(Number shift) { return decompose(a - shift * mass(), shifted_); }

void DenseHost::report_determinant(ritz_solver *solver) const {
    Number log = 0;
    for (int i = 0; i < shifted_.lu.rows; ++i)
        log += std::log(shifted_.pivots[i] == i + 1 ? shifted_.lu(i, i) : -shifted_.lu(i, i));
    ritz_report_determinant(solver, log.real(), log.imag());
}

void DenseHost::answer(ritz_solver *solver, const ritz_request &request) {
    const Number shift(request.shift[0], request.shift[1]);
    if (request.job == RITZ_FACTOR && !factor(shift))
        ritz_report_singular(solver);
    else if (request.job == RITZ_FACTOR && reports_inertia && structure == RITZ_HERMITIAN &&
             shift.imag() == 0)
        ritz_report_inertia(solver, negative_eigenvalues(a - shift * mass()));
    else if (request.job == RITZ_FACTOR && reports_determinant)
        report_determinant(solver);
    if (request.x == nullptr || request.y == nullptr) return;

    const bool transposed = request.adjoint != 0;
    Dense x = read_block(request.scalar, request.x, request.rows, request.columns, request.ldx);
    if (request.job == RITZ_APPLY_A) x = transposed ? adjoint(a) * x : a * x;
    if (request.job == RITZ_APPLY_B) x = transposed ? adjoint(b) * x : b * x;
    if (request.job == RITZ_PRECONDITION) x = preconditioner * x;
    if (request.job == RITZ_PROJECT) x = projector * x;
    if (request.job == RITZ_SOLVE) x = substitute(shifted_, x, transposed);
    if (request.job == RITZ_SOLVE_B) {
        if (mass_.lu.rows == 0 && !decompose(b, mass_)) {
            mass_ = {};
            ritz_report_singular(solver);
            return;
        }
        x = substitute(mass_, x, transposed);
    }
    write_block(x, request.scalar, request.y, request.ldy);
}

Solver DenseHost::finish(Solver solver) {
    while (const ritz_request *request = ritz_next(solver.get())) answer(solver.get(), *request);
    return solver;
}

double DenseHost::worst_residual(const Solver &solver, double floor) const {
    const Numbers values = values_of(solver);
    const Dense x = vectors_of(solver);
    const Dense bx = mass() * x;
    const Dense r = a * x - bx * diagonal(values);
    double worst = 0;
    for (int j = 0; j < x.cols; ++j) {
        const double size = std::abs(values[j]) * norm(column(bx, j)) + floor * norm(column(x, j));
        const double residual = norm(column(r, j));
        if (!(residual <= worst * size)) worst = residual / size;
    }
    return worst;
}

double DenseHost::orthogonality(const Solver &solver, const Dense &metric) const {
    const Dense x = vectors_of(solver, ritz_vector, true);
    return norm(adjoint(x) * (metric * x) - identity(x.cols));
}

}  // namespace test

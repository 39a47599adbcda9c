#include "precondition_support.hpp"

#include <algorithm>
#include <random>
#include <sstream>

extern "C" {
void zgesv_(const int *n, const int *columns, void *a, const int *lda, int *pivots, void *b,
            const int *ldb, int *info);
void zhegv_(const int *type, const char *job, const char *triangle, const int *n, void *a,
            const int *lda, void *b, const int *ldb, double *values, void *work, const int *room,
            double *real_work, int *info, std::size_t, std::size_t);
}

namespace jobs {
namespace {

constexpr int kPadding = 3;

// Numbers as an array of one of the library's scalar types
class Array {
public:
    Array(int scalar, std::size_t size)
        : parts_(is_complex(scalar) ? 2 : 1), single_(epsilon(scalar) > 1e-10) {
        single_ ? floats_.resize(size * parts_ + 1) : doubles_.resize(size * parts_ + 1);
    }
    Array(int scalar, const std::vector<Number> &values) : Array(scalar, values.size()) {
        for (std::size_t k = 0; k < values.size(); ++k) set(k, values[k]);
    }
    Array(int scalar, const Dense &x) : Array(scalar, std::size_t(x.rows + kPadding) * x.columns) {
        for (int j = 0; j < x.columns; ++j)
            for (int i = 0; i < x.rows; ++i) set(i + std::size_t(j) * (x.rows + kPadding), x(i, j));
    }

    void *data() { return single_ ? static_cast<void *>(floats_.data()) : doubles_.data(); }

    Dense block(int rows, int columns) const {
        Dense x(rows, columns);
        for (int j = 0; j < columns; ++j)
            for (int i = 0; i < rows; ++i) x(i, j) = get(i + std::size_t(j) * (rows + kPadding));
        return x;
    }

private:
    std::size_t parts_;
    bool single_;
    std::vector<float> floats_;
    std::vector<double> doubles_;

    double part(std::size_t k) const { return single_ ? floats_[k] : doubles_[k]; }
    Number get(std::size_t k) const {
        return {part(k * parts_), parts_ == 2 ? part(2 * k + 1) : 0};
    }
    void set(std::size_t k, Number value) {
        for (std::size_t p = 0; p < parts_; ++p) {
            const double number = p == 0 ? value.real() : value.imag();
            single_ ? floats_[k * parts_ + p] = float(number) : doubles_[k * parts_ + p] = number;
        }
    }
};

ritz_pencil *make_pencil(int scalar, const Sparse &a, const Sparse &b) {
    const auto make = [&](const Sparse &x) {
        return ritz_matrix_from_triplets(scalar, x.rows, long(x.i.size()), x.i.data(), x.j.data(),
                                         Array(scalar, x.values).data(), 0);
    };
    ritz_matrix *first = make(a), *second = b.rows > 0 ? make(b) : nullptr;
    ritz_pencil *pencil = ritz_pencil_create(first, second);
    ritz_matrix_destroy(first);
    ritz_matrix_destroy(second);
    return pencil;
}

template <class Handle>
void set_options(int (*set)(Handle *, const char *, const char *), Handle *handle,
                 const std::string &options) {
    std::istringstream words(options);
    for (std::string word; words >> word;)
        set(handle, word.substr(0, word.find('=')).c_str(), word.c_str() + word.find('=') + 1);
}

Number dot(const Dense &x, const Dense &y) { return (adjoint(x) * y)(0, 0); }

}  // namespace

Dense identity(int n) {
    Dense x(n, n);
    for (int i = 0; i < n; ++i) x(i, i) = 1;
    return x;
}

Dense random_block(int rows, int columns, bool complex, unsigned seed) {
    std::mt19937 generator(seed);
    const auto next = [&] { return double(generator()) * 0x1p-31 - 1; };
    Dense x(rows, columns);
    for (Number &value : x.entries) value = Number{next(), complex ? next() : 0};
    return x;
}

Dense adjoint(const Dense &x) {
    Dense y(x.columns, x.rows);
    for (int j = 0; j < x.columns; ++j)
        for (int i = 0; i < x.rows; ++i) y(j, i) = std::conj(x(i, j));
    return y;
}

Dense operator*(const Dense &x, const Dense &y) {
    Dense z(x.rows, y.columns);
    for (int j = 0; j < y.columns; ++j)
        for (int k = 0; k < x.columns; ++k)
            for (int i = 0; i < x.rows; ++i) z(i, j) += x(i, k) * y(k, j);
    return z;
}

Dense operator*(double factor, Dense x) {
    for (Number &value : x.entries) value *= factor;
    return x;
}

Dense operator-(Dense x, const Dense &y) {
    for (std::size_t k = 0; k < x.entries.size(); ++k) x.entries[k] -= y.entries.at(k);
    return x;
}

double largest(const Dense &x) {
    double found = 0;
    for (const Number value : x.entries)
        if (std::isnan(std::abs(value)) || std::abs(value) > found) found = std::abs(value);
    return found;
}

Dense solve(Dense a, Dense x) {
    std::vector<int> pivots(a.rows);
    int info = 0;
    zgesv_(&a.rows, &x.columns, a.entries.data(), &a.rows, pivots.data(), x.entries.data(), &a.rows,
           &info);
    CHECK(info == 0);
    return x;
}

std::vector<double> eigenvalues(Dense a, Dense b) {
    const int n = a.rows, type = 1, room = 2 * n;
    std::vector<double> values(n), real_work(3 * n);
    std::vector<Number> work(room);
    int info = 0;
    zhegv_(&type, "N", "L", &n, a.entries.data(), &n, b.entries.data(), &n, values.data(),
           work.data(), &room, real_work.data(), &info, 1, 1);
    CHECK(info == 0);
    return values;
}

Sparse::Sparse(const Dense &x) : rows(x.rows), columns(x.columns) {
    for (int column = 0; column < columns; ++column)
        for (int row = 0; row < rows; ++row)
            if (x(row, column) != 0.0) add(row, column, x(row, column));
}

void Sparse::add(int row, int column, Number value) {
    i.push_back(row);
    j.push_back(column);
    values.push_back(value);
}

Dense Sparse::dense() const {
    Dense x(rows, columns);
    for (std::size_t k = 0; k < values.size(); ++k) x(i[k], j[k]) += values[k];
    return x;
}

Host::Host(int scalar, const Sparse &a, const Sparse &b, const std::string &options)
    : Host(make_pencil(scalar, a, b), options) {}

Host::Host(ritz_pencil *pencil, const std::string &options)
    : pencil_(pencil), scalar_(ritz_pencil_scalar(pencil)) {
    set_options(ritz_pencil_set_text, pencil_, options);
}

int Host::set_nullspace(const Sparse &y) {
    return ritz_pencil_set_nullspace(pencil_, scalar_, y.columns, long(y.i.size()), y.i.data(),
                                     y.j.data(), Array(scalar_, y.values).data(), 0);
}

int Host::set_near_nullspace(const Dense &x) {
    return ritz_pencil_set_near_nullspace(pencil_, x.columns, Array(scalar_, x).data(),
                                          x.rows + kPadding);
}

Dense Host::apply(int job, const Dense &x, double shift) {
    Array in(scalar_, x), out(scalar_, x);
    ritz_request request{};
    request.job = job;
    request.scalar = scalar_;
    request.rows = rows();
    request.columns = x.columns;
    request.x = in.data();
    request.y = out.data();
    request.ldx = request.ldy = x.rows + kPadding;
    request.shift[0] = shift;
    if (CHECK(x.rows == request.rows)) ritz_pencil_answer(pencil_, nullptr, &request);
    CHECK_CONTAINS(ritz_pencil_message(pencil_), "no error");
    return out.block(x.rows, x.columns);
}

Dense Host::scatter(const Dense &x, int unknowns) {
    Array out(scalar_, random_block(unknowns, x.columns, true, 1));
    CHECK(ritz_pencil_scatter(pencil_, x.columns, Array(scalar_, x).data(), x.rows + kPadding,
                              out.data(), unknowns + kPadding) == RITZ_OK);
    return out.block(unknowns, x.columns);
}

Dense Host::gather(const Dense &x) {
    Array out(scalar_, Dense(rows(), x.columns));
    CHECK(ritz_pencil_gather(pencil_, x.columns, Array(scalar_, x).data(), x.rows + kPadding,
                             out.data(), rows() + kPadding) == RITZ_OK);
    return out.block(rows(), x.columns);
}

Host::Result Host::solve(int nev, const std::string &options) {
    ritz_solver *solver = ritz_pencil_solver(pencil_, nev);
    set_options(ritz_set_text, solver, options);
    while (const ritz_request *request = ritz_next(solver))
        ritz_pencil_answer(pencil_, solver, request);
    test::check(ritz_status(solver) == RITZ_CONVERGED, ritz_message(solver), __FILE__, __LINE__);
    const int pairs = int(ritz_pairs(solver)), n = rows();
    std::vector<double> values;
    Array vectors(scalar_, Dense(n, pairs));
    const std::size_t bytes = (epsilon(scalar_) > 1e-10 ? 4 : 8) * (is_complex(scalar_) ? 2 : 1);
    for (int k = 0; k < pairs; ++k) {
        values.push_back(ritz_value(solver, k));
        std::copy_n(static_cast<const char *>(ritz_vector(solver, k)), n * bytes,
                    static_cast<char *>(vectors.data()) + k * (n + kPadding) * bytes);
    }
    Result result{values,
                  vectors.block(n, pairs),
                  ritz_method(solver),
                  ritz_completeness(solver),
                  ritz_work(solver, RITZ_FACTOR),
                  ritz_work(solver, RITZ_PRECONDITION)};
    ritz_destroy(solver);
    return result;
}

void Host::check_refusal(int status, const std::string &words) const {
    const test::Context context(words);
    CHECK(rows() == 0);
    CHECK(ritz_pencil_status(pencil_) == status);
    CHECK_CONTAINS(ritz_pencil_message(pencil_), words);
}

int count_cg_steps(Host &host, double reduction) {
    constexpr int kMostSteps = 300;
    Dense r = random_block(host.rows(), 1, false, 1), p(r.rows, 1);
    const double goal = reduction * reduction * dot(r, r).real();
    int steps = 0;
    for (double previous = 1; steps < kMostSteps && !(dot(r, r).real() <= goal); ++steps) {
        const Dense z = host.apply(RITZ_PRECONDITION, r);
        const double rho = dot(r, z).real();
        p = z - (-rho / previous) * p;
        const Dense q = host.apply(RITZ_APPLY_A, p);
        r = r - rho / dot(p, q).real() * q;
        previous = rho;
    }
    return steps;
}

Sparse grid_laplacian(const std::vector<int> &sizes, const std::vector<double> &conductivity) {
    int n = 1;
    for (const int size : sizes) n *= size;
    Sparse a(n, n);
    for (std::size_t axis = 0, stride = 1; axis < sizes.size(); stride *= sizes[axis++])
        for (int i = 0, step = int(stride); i < n; ++i) {
            a.add(i, i, 2 * conductivity[axis]);
            if (i / step % sizes[axis] == 0) continue;
            a.add(i, i - step, -conductivity[axis]);
            a.add(i - step, i, -conductivity[axis]);
        }
    return a;
}

}  // namespace jobs

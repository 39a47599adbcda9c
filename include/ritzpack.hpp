// ritzpack.h for C++11 and later: a solver that frees itself, with typed blocks and a range of
// requests. Each member has the name and the meaning of its C function.
//
//     ritz::Solver<double> solver(RITZ_HERMITIAN, n, nev);
//     solver.offer(RITZ_APPLY_A).set("which", "smallest");
//     for (const auto &request : solver) multiply(request.x, request.y);
//     if (solver.status() != RITZ_CONVERGED) std::cerr << solver.message() << '\n';
//
// As in C, nothing throws: the first error stays with the solver and ends the loop.
#ifndef RITZPACK_HPP
#define RITZPACK_HPP

#include <complex>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>

#include "ritzpack.h"

namespace ritz {

// ScalarOf<T>::value is the ritz_scalar of T.
template <class T>
struct ScalarOf;
template <>
struct ScalarOf<float> : std::integral_constant<int, RITZ_REAL32> {};
template <>
struct ScalarOf<double> : std::integral_constant<int, RITZ_REAL64> {};
template <>
struct ScalarOf<std::complex<float>> : std::integral_constant<int, RITZ_COMPLEX64> {};
template <>
struct ScalarOf<std::complex<double>> : std::integral_constant<int, RITZ_COMPLEX128> {};

// Views of storage that belongs to someone else.
template <class T>
struct Span {
    T *data;
    std::int64_t size;

    T &operator[](std::int64_t i) const { return data[i]; }
    T *begin() const { return data; }
    T *end() const { return data + size; }
};

template <class T>
struct Block {
    T *data;
    std::int64_t rows, columns, ld;

    T &operator()(std::int64_t i, std::int64_t j) const { return data[i + j * ld]; }
    Span<T> column(std::int64_t j) const { return {data + j * ld, rows}; }
};

// A view that the job does not use is empty.
template <class T>
struct Request {
    using Complex = std::complex<decltype(std::abs(T()))>;

    int job;
    Block<const T> x;
    Block<T> y;
    Block<const Complex> complex_x;  // in place of x and y, in a real problem's RITZ_SOLVE
    Block<Complex> complex_y;        // with a complex shift
    std::complex<double> shift;
    bool adjoint;
    std::int64_t step, converged, level;
    Span<const std::complex<double>> values;
    Span<const double> residuals;
    Span<double> sums;                  // RITZ_SUM: to be replaced
    Span<std::complex<double>> shifts;  // RITZ_CHOOSE_SHIFTS: to be written
    Span<const double> times;           // RITZ_WEIGH
    Span<double> weights;               // RITZ_WEIGH: to be written
    const ritz_request *handle;         // for C functions, such as ritz_pencil_answer
    std::int64_t coefficient;           // RITZ_APPLY_COEFFICIENT
};

template <class T>
class Solver {
public:
    Solver(int structure, std::int64_t n, std::int64_t nev)
        : handle_(ritz_create(ScalarOf<T>::value, structure, n, nev)) {}

    // Takes over a solver that C made, such as the result of ritz_sparse_solve. If its scalar type
    // is not T, the status is RITZ_BAD_ARGUMENT, and there is no request and no vector.
    explicit Solver(ritz_solver *handle) : handle_(handle) {}

    // For the singular values of an m by n matrix
    static Solver svd(std::int64_t m, std::int64_t n, std::int64_t nev) {
        return Solver(ritz_create_svd(ScalarOf<T>::value, m, n, nev));
    }

    ritz_solver *handle() const { return handle_.get(); }
    std::int64_t rows() const { return ritz_rows(handle()); }
    std::int64_t left_rows() const { return ritz_left_rows(handle()); }

    // ---- Setting up ----

    Solver &offer(int jobs) { return chain(ritz_offer(handle(), jobs)); }

    Solver &set(const char *name, const char *value) {
        return chain(ritz_set_text(handle(), name, value));
    }
    Solver &set(const char *name, const std::string &value) { return set(name, value.c_str()); }
    template <class Integer,
              class = typename std::enable_if<std::is_integral<Integer>::value>::type>
    Solver &set(const char *name, Integer value) {
        return chain(ritz_set_integer(handle(), name, static_cast<std::int64_t>(value)));
    }
    Solver &set(const char *name, double value) {
        return chain(ritz_set_real(handle(), name, value));
    }
    Solver &set(const char *name, std::complex<double> value) {
        return chain(ritz_set_complex(handle(), name, value.real(), value.imag()));
    }
    Solver &set_interval(double low, double high) {
        return chain(ritz_set_interval(handle(), low, high));
    }
    Solver &set_disc(std::complex<double> centre, double radius) {
        return chain(ritz_set_disc(handle(), centre.real(), centre.imag(), radius));
    }
    Solver &set_box(double left, double right, double bottom, double top) {
        return chain(ritz_set_box(handle(), left, right, bottom, top));
    }
    const char *get_text(const char *name) const { return ritz_get_text(handle(), name); }

    Solver &start(std::int64_t columns, const T *x, std::int64_t ldx) {
        return mistyped() ? *this : chain(ritz_start(handle(), columns, x, ldx));
    }
    Solver &constrain(std::int64_t columns, const T *x, std::int64_t ldx) {
        return mistyped() ? *this : chain(ritz_constrain(handle(), columns, x, ldx));
    }

    Solver &add_directions(std::int64_t columns, const T *x, std::int64_t ldx) {
        return mistyped() ? *this : chain(ritz_add_directions(handle(), columns, x, ldx));
    }

    Solver &balance(const double *diagonal) { return chain(ritz_balance(handle(), diagonal)); }

    Solver &add_level(std::int64_t size) { return chain(ritz_add_level(handle(), size)); }

    // ---- The loop ----

    // The request holds until the next call. Null when the solve has ended.
    const Request<T> *next() {
        const ritz_request *raw = mistyped() ? nullptr : ritz_next(handle());
        if (!raw) return nullptr;
        request_ = typed(*raw);
        return &request_;
    }

    struct Iterator {
        Solver *solver;
        const Request<T> *request;

        const Request<T> &operator*() const { return *request; }
        bool operator!=(const Iterator &other) const { return request != other.request; }
        Iterator &operator++() {
            request = solver->next();
            return *this;
        }
    };
    Iterator begin() { return {this, next()}; }
    Iterator end() { return {this, nullptr}; }

    void report_inertia(std::int64_t negative) { ritz_report_inertia(handle(), negative); }
    void report_determinant(double log_modulus, double angle) {
        ritz_report_determinant(handle(), log_modulus, angle);
    }
    void report_singular() { ritz_report_singular(handle()); }
    void report_failure(int status, const char *reason) {
        ritz_report_failure(handle(), status, reason);
    }
    void stop() { ritz_stop(handle()); }
    void wind_up() { ritz_wind_up(handle()); }

    // ---- Results. Views hold while the solver lives, and are empty where C gives NULL. ----

    int status() const { return mistyped() ? RITZ_BAD_ARGUMENT : ritz_status(handle()); }
    const char *message() const {
        return mistyped()
                   ? "T in ritz::Solver<T> is not the scalar type of the solver that it took "
                     "over; ritz_scalar tells that type"
                   : ritz_message(handle());
    }
    const char *method() const { return ritz_method(handle()); }
    const char *reason() const { return ritz_reason(handle()); }
    double count() const { return ritz_count(handle()); }
    double count_error() const { return ritz_count_error(handle()); }
    double filter(double eigenvalue) const { return ritz_filter(handle(), eigenvalue); }
    int completeness() const { return ritz_completeness(handle()); }
    double complete_below() const { return ritz_complete_below(handle()); }
    std::int64_t work(int job) const { return ritz_work(handle(), job); }
    std::int64_t pairs() const { return ritz_pairs(handle()); }
    std::int64_t estimates() const { return ritz_estimates(handle()); }

    double value(std::int64_t i) const { return ritz_value(handle(), i); }
    double value_imag(std::int64_t i) const { return ritz_value_imag(handle(), i); }
    double residual(std::int64_t i) const { return ritz_residual(handle(), i); }
    int remarks(std::int64_t i) const { return ritz_remarks(handle(), i); }
    double error(std::int64_t i) const { return ritz_error(handle(), i); }
    double condition(std::int64_t i) const { return ritz_condition(handle(), i); }
    double participation(std::int64_t i, std::int64_t j) const {
        return ritz_participation(handle(), i, j);
    }
    double effective_mass(std::int64_t i, std::int64_t j) const {
        return ritz_effective_mass(handle(), i, j);
    }
    double total_mass(std::int64_t j) const { return ritz_total_mass(handle(), j); }

    Span<const T> vector(std::int64_t i) const { return view(ritz_vector(handle(), i), rows()); }
    Block<const T> vectors() const {
        const Span<const T> first = view(ritz_vectors(handle()), rows());
        return {first.data, first.size, first.data ? pairs() : 0, ritz_leading_dimension(handle())};
    }
    Span<const T> left_vector(std::int64_t i) const {
        return view(ritz_left_vector(handle(), i), left_rows());
    }
    Block<const T> schur_form() const {
        const Span<const T> first = view(ritz_schur_form(handle()), pairs());
        return {first.data, first.size, first.size, first.size};
    }

private:
    struct Destroy {
        void operator()(ritz_solver *solver) const { ritz_destroy(solver); }
    };

    Solver &chain(int /* the status, which the handle keeps */) { return *this; }

    // A solver's own error comes first: one that failed early may have no scalar type at all.
    bool mistyped() const { return !holds_t() && ritz_status(handle()) >= 0; }
    bool holds_t() const { return ritz_scalar(handle()) == ScalarOf<T>::value; }

    Span<const T> view(const void *data, std::int64_t size) const {
        if (!data || !holds_t()) return {nullptr, 0};
        return {static_cast<const T *>(data), size};
    }

    template <class U>
    static void point_at(const ritz_request &raw, Block<const U> &x, Block<U> &y) {
        x = {static_cast<const U *>(raw.x), raw.rows, raw.columns, raw.ldx};
        if (raw.y) y = {static_cast<U *>(raw.y), raw.y_rows, raw.columns, raw.ldy};
    }

    static Request<T> typed(const ritz_request &raw) {
        Request<T> r{};
        r.job = raw.job;
        r.shift = {raw.shift[0], raw.shift[1]};
        r.adjoint = raw.adjoint != 0;
        r.step = raw.step;
        r.converged = raw.converged;
        r.level = raw.level;
        r.coefficient = raw.coefficient;
        r.handle = &raw;
        if (raw.values)
            r.values = {reinterpret_cast<const std::complex<double> *>(raw.values), raw.estimates};
        if (raw.residuals) r.residuals = {raw.residuals, raw.estimates};
        if (raw.job == RITZ_SUM)
            r.sums = {static_cast<double *>(raw.y), raw.rows};
        else if (raw.job == RITZ_CHOOSE_SHIFTS)
            r.shifts = {static_cast<std::complex<double> *>(raw.y), raw.rows};
        else if (raw.job == RITZ_WEIGH)
            r.times = {static_cast<const double *>(raw.x), raw.rows},
            r.weights = {static_cast<double *>(raw.y), raw.rows};
        else if (raw.x && raw.scalar == ScalarOf<T>::value)
            point_at(raw, r.x, r.y);
        else if (raw.x)
            point_at(raw, r.complex_x, r.complex_y);
        return r;
    }

    std::unique_ptr<ritz_solver, Destroy> handle_;
    Request<T> request_{};
};

}  // namespace ritz
#endif

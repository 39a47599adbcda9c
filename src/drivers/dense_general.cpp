// The method "dense" for non-Hermitian pencils: the whole spectrum by the QR or QZ algorithm.
// Memory: about 6 n vectors.
#include <functional>

#include "basis/locking.hpp"

#include "basis/partial_schur.hpp"
#include "certify/certifier.hpp"
#include "dense/balancing.hpp"
#include "dense/sensitivity.hpp"
#include "dense/small.hpp"
#include "dense/symmetrizer.hpp"
#include "drivers/dense_pencil.hpp"
#include "drivers/drivers.hpp"
#include "problem/regularity.hpp"
#include "problem/scaling.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
Task<> apply_balance(Pencil<T> &pencil, const DensePencil<T> &dense, const Balance &balance) {
    for (const View<T> matrix : {View<T>(dense.a), View<T>(dense.b)})
        for (Index j = 0; j < matrix.cols; ++j)
            for (Index i = 0; i < matrix.rows; ++i)
                if (matrix(i, j) != T(0))
                    matrix(i, j) =
                        narrow<T>(balance.rows[i] * balance.columns[j] * widen(matrix(i, j)));
    const Diagonal rows(pencil.rows, balance.rows.data() + pencil.first_row),
        columns(pencil.rows, balance.columns.data() + pencil.first_row);
    co_await pencil.rescale(rows, columns);
    co_await measure_rows(pencil);
}

template <Scalar T>
std::vector<Link> links_of(View<T> a) {
    std::vector<Link> links;
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = 0; i < j; ++i)
            if (a(i, j) != T(0) || a(j, i) != T(0))
                links.push_back({size_t(i), size_t(j), std::abs(a(i, j)), std::abs(a(j, i))});
    return links;
}

template <Scalar T>
Balance symmetrizing_balance(const DensePencil<T> &dense) {
    double diagonal = 0;
    for (Index i = 0; i < dense.b.rows; ++i) diagonal += std::norm(widen(dense.b(i, i)));
    Balance balance;
    for (double factor :
         Symmetrizer::find(size_t(dense.a.rows), links_of<T>(dense.a), links_of<T>(dense.b),
                           diagonal, kMostBalanceExponent<RealOf<T>>)) {
        balance.columns.push_back(nearest_power_of_2(factor));
        balance.rows.push_back(1 / balance.columns.back());
    }
    return balance;
}

// The QR and QZ algorithms round relative to the largest entries, which ruins the values of a
// pencil whose unknowns have different units. The entries show more of that than products did.
template <Scalar T>
Task<> scale_by_entries(const Problem<T> &problem, const DensePencil<T> &dense) {
    Pencil<T> &pencil = problem.pencil;
    const Index n = pencil.order;
    const bool similarity = problem.settings.form != Form::kSchur && !pencil.refuses_balance;
    if (similarity && !pencil.is_balanced) {
        const Balance balance = symmetrizing_balance(dense);
        pencil.is_balanced = !balance.rows.empty();
        if (pencil.is_balanced) co_await apply_balance(pencil, dense, balance);
    }

    Matrix<double> sizes(n, n);
    for (Index j = 0; j < n; ++j)
        for (Index i = 0; i < n; ++i)
            sizes(i, j) = std::max(std::abs(widen(dense.a(i, j))) / pencil.scale(),
                                   pencil.has_b() ? std::abs(widen(dense.b(i, j))) : 0);
    const Balance balance = balance_entries(std::move(sizes), pencil.has_b() ? pencil.b.hard : 0,
                                            std::pow(kEpsilon<T>, -2), similarity);
    if (!balance.rows.empty()) co_await apply_balance(pencil, dense, balance);
}

// The wanted values and the next one, which shows whether nev cuts a cluster. Or all that may prove
// to lie in the region.
template <Scalar T>
Index number_to_lock(const Problem<T> &problem, const List<Complex> &values) {
    const Wanted &wanted = problem.settings.wanted;
    if (!wanted.is_region()) return problem.settings.nev + 1;
    return std::ranges::count_if(values, [&](Complex value) {
        return problem.is_genuine(value) && wanted.key(value) < problem.resolution().fringe(value);
    });
}

// Of the wanted values, under the rounding of a whole Schur form that has their `image`s as its
// eigenvalues.
template <Scalar T>
List<Sensitivity> sensitivities_of(const Problem<T> &problem, View<T> t,
                                   const List<Complex> &values,
                                   const std::function<Complex(Complex)> &image) {
    if (t.cols == 0) return {};
    List<Index> wanted = order_by(values.size(), [&](Index i) {
        return problem.is_genuine(values[i]) ? problem.settings.wanted.key(values[i]) : kInfinity;
    });
    wanted.resize(std::min(wanted.size(), number_to_lock(problem, values)));
    List<double> errors(t.rows);
    for (Index i : wanted) errors[i] = kEpsilon<T> * frobenius_norm(t);
    const List<double> factors = schur_sensitivities(t, errors),
                       reaches = pseudospectral_reaches(t, errors);

    List<Sensitivity> noted;
    for (Index i : wanted) {
        double reach = 0;  // among the pencil's values
        for (Index j = 0; j < t.rows && reaches[i] > 0; ++j)
            if (std::abs(image(values[j]) - image(values[i])) <= reaches[i] &&
                problem.is_genuine(values[j]))
                reach = std::max(reach, std::abs(values[j] - values[i]));
        noted.push_back({values[i], factors[i], reach});
    }
    return noted;
}

// Orders a Schur form so that the values to lock lead. Returns how many they are, or -1 if they
// cannot be moved.
template <Scalar T, class Form>
Index bring_forward(const Problem<T> &problem, Form &form, const List<Complex> &values) {
    List<double> keys;
    for (Complex value : values)
        keys.push_back(problem.is_genuine(value) ? problem.settings.wanted.key(value) : kInfinity);
    for (Index i = 0; i + 1 < keys.size() && !kIsComplex<T>; ++i) {
        if (values[i].imag() == 0) continue;
        keys[i + 1] = keys[i];
        ++i;
    }
    const List<Index> order = order_by(keys.size(), [&](Index i) { return keys[i]; });
    const Index asked = number_to_lock(problem, values);
    Index count = 0;
    while (count < asked && count < keys.size() && keys[order[count]] < kInfinity)
        count += !kIsComplex<T> && values[order[count]].imag() != 0 ? 2 : 1;
    for (Index i = count; i < keys.size(); ++i) keys[order[i]] = kInfinity;
    return reorder(form, keys) ? count : -1;
}

template <Scalar T>
Task<Certificate> accept(const Problem<T> &problem, Basis<T> &basis, View<T> q,
                         List<Sensitivity> noted) {
    basis.pairs.clear();
    basis.make_room(problem.pencil, q.cols);
    PartialSchur<T> locked(problem, basis, Metric::kIdentity);
    locked.note(noted);
    copy(q.band(problem.pencil.first_row, problem.pencil.rows), basis.columns());

    const Index wanted = problem.settings.nev > 0 ? problem.settings.nev : q.cols;
    const Index failed = co_await locked.lock_converged(q.cols, Effort::kNormwise, wanted + 1);
    if (failed > 0) co_return Certificate();
    co_return Certifier<T>(problem, basis).by_whole_spectrum(q.cols, wanted);
}

// `matrix` has the pencil's eigenvectors, and value(theta) gives the pencil's value for its own.
// `image` goes back.
template <Scalar T, class Value>
Task<Certificate> by_schur_form(const Problem<T> &problem, Basis<T> &basis, View<T> matrix,
                                Value value, const std::function<Complex(Complex)> &image) {
    if (matrix.cols == 0) co_return Certificate();
    Schur<T> schur = schur_form(matrix);
    List<Complex> values = schur_values(schur.t);
    std::transform(values.begin(), values.end(), values.begin(), value);
    const List<Sensitivity> noted = sensitivities_of<T>(problem, schur.t, values, image);
    const Index count = bring_forward(problem, schur, values);
    if (count < 0) co_return Certificate();
    co_return co_await accept(problem, basis, schur.u.left(count), noted);
}

template <Scalar T>
Task<> demand_regular_polynomial(const Problem<T> &problem, const DensePencil<T> &dense) {
    Pencil<T> &pencil = problem.pencil;
    for (const double shift : telling_shifts(pencil)) {
        const Matrix<T> inverse =
            solve_dense<T>(dense.shifted(shift), Matrix<T>::identity(pencil.order));
        const ShiftedSolve<T> solve = [&](Vectors<T> x, Vectors<T> y) -> Task<> {
            const Matrix<T> whole(pencil.order, 1);
            copy(x, whole.band(pencil.first_row, pencil.rows));
            co_await pencil.sum(whole);
            copy<T>(product<T>(inverse.band(pencil.first_row, pencil.rows), whole), y);
        };
        if (inverse.cols == 0) continue;
        if (!co_await is_singular_at(pencil, shift, 2, solve)) co_return;
    }
    throw singular_pencil(problem.settings);
}

template <Scalar T>
List<Complex> quotients(const Problem<T> &problem, const GeneralizedSchur<T> &qz) {
    const double noise = 10 * kEpsilon<T>;
    const double least_alpha = noise * problem.pencil.a.soft;
    const double least_beta = noise * frobenius_norm<T>(qz.t);
    List<Complex> values;
    problem.pencil.b_is_definite = true;
    for (Index i = 0; i < qz.alpha.size(); ++i) {
        if (std::abs(qz.beta[i]) <= least_beta && std::abs(qz.alpha[i]) <= least_alpha)
            throw singular_pencil(problem.settings);
        problem.pencil.b_is_definite &= std::abs(qz.beta[i]) > 100 * least_beta;
        values.push_back(qz.beta[i] == 0.0 ? Complex(kInfinity, qz.alpha[i].imag())
                                           : qz.alpha[i] / qz.beta[i]);
    }
    return values;
}

// A polynomial's value just beyond those that count as finite may well be finite, and be wanted.
template <Scalar T>
bool hides_far_value(const Problem<T> &problem, const List<Complex> &values) {
    constexpr double kJustBeyond = 30;
    const Resolution resolution = problem.resolution();
    return problem.pencil.polynomial && !problem.settings.wanted.is_local() &&
           std::ranges::any_of(values, [&](Complex value) {
               return resolution.is_infinite(value) && !resolution.is_infinite(value / kJustBeyond);
           });
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_dense_general(const Problem<T> &problem, Basis<T> &basis,
                                      Outcome & /*outcome*/) {
    Certificate proof;
    const DensePencil<T> pencil = co_await gather_pencil(problem);
    co_await scale_by_entries(problem, pencil);
    if (problem.pencil.polynomial) co_await demand_regular_polynomial(problem, pencil);
    if (problem.pencil.has_b()) {
        problem.pencil.b_may_be_singular = true;  // the entries show whether B is regular
        GeneralizedSchur<T> qz = generalized_schur_form<T>(pencil.a, pencil.b);
        const List<Complex> values = quotients(problem, qz);
        // This has the eigenvectors of the triangular pencil, and is triangular too.
        const Matrix<T> shifted(static_cast<View<T>>(qz.s));
        const double offset = kOffShift * problem.pencil.scale();
        add<T>(offset, qz.t, shifted);
        const List<Sensitivity> noted =
            sensitivities_of<T>(problem, solve_dense<T>(shifted, qz.t), values,
                                [&](Complex value) { return 1.0 / (value + offset); });
        const Index count = bring_forward(problem, qz, values);
        if (count >= 0) proof = co_await accept(problem, basis, qz.z.left(count), noted);
        if (hides_far_value(problem, values))
            co_return Certificate(
                "a value is so large that it cannot be told from an infinite one; ask for the "
                "values nearest to a target");
        if (proof.claims()) co_return proof;
    }
    if (problem.pencil.b_is_regular()) {
        const Matrix<T> quotient = solve_dense<T>(pencil.b, pencil.a);
        proof = co_await by_schur_form(problem, basis, quotient, std::identity(), std::identity());
        if (proof.claims()) co_return proof;
    }

    // Those are exact only relative to the largest entries. The inverse is so for the small values.
    for (double distance : {1e-3, 1.0}) {
        const Complex shift = widen(narrow<T>(problem.settings.wanted.target -
                                              kOffShift * distance * problem.pencil.scale()));
        const auto value = [&](Complex theta) {
            return theta == 0.0 ? kInfinity : shift + 1.0 / theta;
        };
        const std::function<Complex(Complex)> image = [&](Complex one) {
            return 1.0 / (one - shift);
        };
        const Matrix<T> inverse = solve_dense<T>(pencil.shifted(shift), pencil.b);
        proof = co_await by_schur_form(problem, basis, inverse, value, image);
        if (proof.claims()) co_return proof;
    }
    co_return Certificate(R"(rounding in the dense reduction keeps a residual above "tol")");
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_dense_general(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack

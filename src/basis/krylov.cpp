#include "basis/krylov.hpp"

#include "basis/orthonormalize.hpp"
#include "dense/small.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Of a vector's part in the null space of B, which B cannot see. Its square times epsilon is the
// rounding in an inner product.
constexpr double kHarmlessGrowth = 10;
constexpr double kMostGrowth = 100;

// For OP V = [V N] h, the filtered space is the range of [V N] (h - shift). Its part within V is
// the new V, because OP of that part is known, and the rest is the new N.
template <Scalar T>
Matrix<T> filtered_basis(View<T> h, Complex shift) {
    const Index m = h.cols;
    const Index width = h.rows - m;
    Matrix<T> range(h);
    for (Index i = 0; i < m; ++i) range(i, i) -= narrow<T>(shift);
    if (!kIsComplex<T> && shift.imag() != 0) {
        const Matrix<T> split = unitary_factor<T>(adjoint(h.band(m, width)), m);
        const View<T> inside = split.from(width);
        range = product<T>(range, product(range.band(0, m), inside));
        add<T>(shift.imag() * shift.imag(), inside, range.band(0, m));
    }
    const Matrix<T> q = unitary_factor<T>(range, range.cols);
    const Matrix<T> split = unitary_factor<T>(adjoint(q.band(m, width)), q.cols);
    Matrix<T> u(q.rows, q.cols);
    copy<T>(product<T>(q, split.from(width)), u.left(q.cols - width));
    copy<T>(product<T>(q, split.left(width)), u.from(q.cols - width));
    return u;
}

}  // namespace

template <Scalar T>
Krylov<T>::Krylov(const Problem<T> &problem, const Basis<T> &basis, Operator<T> &op, Metric metric,
                  Index guards, Index block)
    : problem_(problem),
      op_(op),
      metric_(metric),
      columns_(basis.columns()),
      v_(columns_),
      h_(v_.cols, v_.cols),
      work_(problem.pencil.vectors(block)),
      locked_(basis.count() + guards),
      size_(locked_),
      keeps_evidence_(block == 1) {}

template <Scalar T>
Task<> Krylov<T>::begin(Index seeds) {
    const Index block = work_.cols;
    if (seeds > block) {
        const Matrix<T> weights = problem_.pencil.random_coefficients(seeds, block);
        for (Index i = 0; i < seeds; ++i) weights(i, i % block) += T(3);  // none may be missing
        combine<T>(v_.columns(size_, seeds), weights, v_.columns(size_, block));
    }
    coupled_from_ = size_;
    co_await refill(block, std::min(seeds, block));
    if (width_ < block) co_await refill(block, 0);
    co_await apply_metric_to_next();
    co_await compress();
}

template <Scalar T>
Task<> Krylov<T>::compress() {
    const Pencil<T> &pencil = problem_.pencil;
    if (!pencil.has_related_blocks() || op_.fresh_blocks().count >= pencil.blocks) co_return;
    v_ = compact_.emplace(problem_, columns_).coordinates();
    co_await compact_->compress(size_ + width_);
    has_restarted_ = false;
}

template <Scalar T>
Task<> Krylov<T>::decompress(Index count) {
    if (!compact_) co_return;
    co_await compact_->decompress(count);
    give_back(columns_.from(count));  // which leaves room for testing the pairs
    compact_.reset();
    v_ = columns_;
}

template <Scalar T>
Task<bool> Krylov<T>::with_columns(Index count, std::function<Task<bool>()> use) {
    if (!compact_) co_return co_await use();
    const VectorArray<T> saved = problem_.pencil.vectors(count);
    copy<T>(columns_.left(count), saved);
    co_await compact_->decompress(count);
    const bool result = co_await use();
    copy<T>(saved, columns_.left(count));
    co_return result;
}

// Widens N to `width` if there is anything left to add. Its next `seeds` columns are set already.
template <Scalar T>
Task<> Krylov<T>::refill(Index width, Index seeds) {
    const Index known = size_ + width_;
    Index count = width - width_;
    problem_.pencil.randomize(v_.columns(known + seeds, count - seeds));
    for (int round = 0;; ++round) {
        // With multipliers, A is an inner product only for vectors that have passed through OP.
        if (round > 0 || problem_.pencil.constraints_by_multipliers == 0 ||
            op_.purifications() == 0)
            count = co_await orthonormalize_all(problem_, metric_, v_.left(known + count), known);
        if (round == op_.purifications()) break;
        co_await op_.purify(v_.columns(known, count), work_.left(count));
        copy(work_.left(count), v_.columns(known, count));
    }
    width_ += count;
}

template <Scalar T>
Task<> Krylov<T>::apply_metric_to_next() {
    surplus_ = Matrix<T>();
    if (metric_ != Metric::kIdentity) co_await problem_.pencil.apply(metric_, next(), m_next());
}

// Orthonormalising has left B w, for w = [L V] c + N r. So B w r^-1 stands for B N in the next
// solve, and the decomposition tells what OP makes of the surplus. That grows from step to step,
// and once its square would matter B N is computed anew. So it is before a restart, which changes
// V, and for a singular B, whose rounding grows with the vectors' parts in its null space.
template <Scalar T>
bool Krylov<T>::reuse_image(const Orthonormal<T> &fresh) {
    if (metric_ != Metric::kB || !problem_.settings.hermitian || !problem_.pencil.has_b() ||
        !problem_.pencil.b_is_regular() || !op_.reads_only_bx() || fresh.passes != 1 ||
        fresh.rank < fresh.coefficients.cols || full())
        return false;
    const Matrix<T> inverse =
        solve_dense<T>(fresh.coefficients.band(size_, width_), Matrix<T>::identity(width_));
    if (inverse.cols == 0) return false;
    surplus_ = product<T>(fresh.coefficients.band(0, size_), inverse);
    if (!(frobenius_norm<T>(surplus_) < std::sqrt(kEpsilon<T>) / 10)) return false;
    combine<T>(m_next(), inverse, m_next());
    return true;
}

// Takes out of w = OP N its large parts, so that one pass over the whole basis can finish the job.
// For a Hermitian OP these are all its parts: the Lanczos recurrence.
template <Scalar T>
Task<> Krylov<T>::recur(Vectors<T> w, View<T> column) {
    const Index first = std::max(coupled_from_, locked_);
    if (!problem_.settings.hermitian && metric_ == Metric::kIdentity) {
        const Vectors<T> recent = v_.columns(first, size_ + width_ - first);
        const Matrix<T> parts = co_await problem_.pencil.inner(recent, w);
        subtract_product<T>(recent, parts, w);
        co_return copy<T>(parts, column.band(first, recent.cols));
    }
    if (problem_.settings.hermitian) {
        const View<T> known = column.band(first, size_ - first);
        copy<T>(adjoint(h_.part(size_, first, width_, size_ - first)), known);
        subtract_product(v_.columns(first, size_ - first), known, w);
    }
    const Matrix<T> diagonal = co_await problem_.pencil.inner(m_next(), w);
    subtract_product<T>(next(), diagonal, w);
    copy<T>(diagonal, column.band(size_, width_));
}

// w = OP N
template <Scalar T>
Task<> Krylov<T>::apply_to_next(Vectors<T> w) {
    Pencil<T> &pencil = problem_.pencil;
    if (!compact_) {
        Vectors<T> bx = !pencil.has_b() ? next() : metric_ == Metric::kB ? m_next() : Vectors<T>();
        if (bx.cols == 0 && metric_ == Metric::kIdentity && op_.reads_only_bx() &&
            !pencil.has_related_blocks()) {
            bx = work_.left(width_);
            co_await pencil.apply_b(next(), bx);
        }
        co_return co_await op_.apply(next(), bx, w);
    }
    if (std::exchange(has_restarted_, false)) co_await compact_->shrink(size_ + width_);
    const VectorArray<T> image = pencil.vectors(width_);
    co_await compact_->expand(next(), work_.left(width_));
    co_await op_.apply(work_.left(width_), Vectors<T>(), image);
    co_await compact_->add(image, op_.fresh_blocks(), w);
}

template <Scalar T>
Task<> Krylov<T>::expand() {
    const Index width = width_;
    const Vectors<T> w = v_.columns(size_ + width, width);
    const View<T> column = h_.columns(size_, width);
    co_await apply_to_next(w);
    co_await recur(w, column);
    co_await problem_.pencil.constrain(w, work_.left(width));
    co_await complete_step(w, column);
}

// Orthogonalising several vectors at once reads the basis once for them all.
template <Scalar T>
Task<> Krylov<T>::expand_lazily() {
    Pencil<T> &pencil = problem_.pencil;
    if (width_ != 1 || !problem_.settings.hermitian || !op_.is_a_itself() ||
        pencil.is_constrained() || problem_.settings.noise > 0)
        co_return co_await expand();
    const Vectors<T> w = v_.column(size_ + 1), locked = v_.left(locked_);
    const View<T> column = h_.columns(size_, 1);
    co_await op_.apply(next(), next(), w);
    co_await recur(w, column);
    if (locked_ > 0) {
        const Matrix<T> parts = co_await pencil.inner(locked, w);
        subtract_product<T>(locked, parts, w);
    }
    const List<double> beta = co_await pencil.norms(w);
    loss_.note_step(frobenius_norm(column.band(0, size_)), std::real(column(size_, 0)), beta[0]);
    if (!loss_.is_harmless()) {
        co_await catch_up();
        co_return co_await complete_step(w, column);
    }
    blend<T>(1 / beta[0], w, 0, w);
    coupled_from_ = size_++;
    column(size_, 0) = narrow<T>(beta[0]);
    log_divisor_ += std::log(beta[0]);
    ++lagging_;
    co_await count_step(1);
}

// Gram-Schmidt to first order: each vector loses its parts along the earlier ones.
template <Scalar T>
Task<> Krylov<T>::catch_up() {
    loss_.reset();
    if (lagging_ == 0) co_return;
    const Index lagging = std::exchange(lagging_, 0), known = active() + 1 - lagging;
    const Vectors<T> all = v_.columns(locked_, known + lagging);
    const Matrix<T> c = co_await problem_.pencil.inner(all, all.from(known));
    for (Index j = 0; j < lagging; ++j) {
        const double square = std::real(c(known + j, j));
        for (Index i = 0; i < c.rows; ++i) c(i, j) = i < known + j ? -c(i, j) : T(0);
        c(known + j, j) = narrow<T>(1 / std::sqrt(square));
    }
    combine<T>(all, c, all.from(known));
}

// w is OP N, less the parts in `column`.
template <Scalar T>
Task<> Krylov<T>::complete_step(Vectors<T> w, View<T> column) {
    const Index width = w.cols;
    Matrix<T> of_surplus;  // in the rows of N
    if (surplus_.cols > 0) of_surplus = product<T>(coupling(), surplus_.band(locked_, active()));
    coupled_from_ = size_;
    size_ += width;
    List<double> removed;
    for (Index j = 0; j < width; ++j) removed.push_back(frobenius_norm(column.columns(j, 1)));
    const Orthonormal<T> fresh = co_await orthonormalize<T>(
        problem_, metric_, v_.left(size_ + width), size_, work_, std::move(removed));
    // Further up, a Hermitian OP has only its errors, which would put a floor under the estimates.
    const Index first = problem_.settings.hermitian ? coupled_from_ : 0;
    const Index count = size_ + fresh.rank - first;
    add<T>(1, fresh.coefficients.band(first, count), column.band(first, count));
    if (of_surplus.cols > 0) add<T>(-1, of_surplus, column.band(first, width));
    log_divisor_ += std::log(fresh.rank > 0 ? std::abs(widen(column(size_, 0))) : 0);
    width_ = fresh.rank;
    if (width_ < width) {
        co_await decompress(size_ + width_);
        co_await refill(width, 0);
        co_await compress();
    }
    if (!reuse_image(fresh)) co_await apply_metric_to_next();
    co_await count_step(width);
}

template <Scalar T>
Task<> Krylov<T>::count_step(Index width) {
    constexpr double kOperatorCost = 100;  // a product or solve, in passes over one vector
    work_done_ += double(problem_.pencil.order * width) * (double(size_) + kOperatorCost);
    vectors_made_ += width;
    const bool semidefinite = metric_ == Metric::kB
                                  ? !problem_.pencil.b_is_regular()
                                  : problem_.pencil.constraints_by_multipliers > 0;
    if (semidefinite) co_await contain_growth();
    co_await problem_.host.finish_step();
}

// A zero shift removes what has grown in the null space of B (Meerbergen and Spence, 1997).
template <Scalar T>
Task<> Krylov<T>::contain_growth() {
    if (exhausted() || op_.purifications() == 0) co_return;
    const List<double> lengths = co_await problem_.pencil.norms(next());
    const double longest = *std::max_element(lengths.begin(), lengths.end());
    if (usual_length_ == 0) usual_length_ = longest;
    has_grown_ |= longest > kHarmlessGrowth * usual_length_;
    if (longest <= kMostGrowth * usual_length_ || active() < 2 * width_) co_return;
    usual_length_ *= 4;  // small masses make long vectors too, and no filter ends that
    co_await filter(List<Complex>(1, op_.image_of_infinity()));
}

template <Scalar T>
void Krylov<T>::replace(View<T> new_projected, View<T> new_coupling) {
    fill(h_.from(locked_), T(0));
    size_ = locked_ + new_projected.cols;
    coupled_from_ = locked_;
    has_restarted_ = true;
    copy(new_projected, projected());
    copy(new_coupling, coupling());
}

template <Scalar T>
void Krylov<T>::rotate(View<T> y, View<T> t) {
    combine(v_.columns(locked_, active()), y, v_.columns(locked_, y.cols));
    copy(next(), v_.columns(locked_ + y.cols, width_));
    replace(t, product(coupling(), y));
}

template <Scalar T>
Task<> Krylov<T>::filter(List<Complex> shifts) {
    Matrix<T> h(extended());
    Matrix<T> rotation = Matrix<T>::identity(h.rows);
    for (Index k = 0; k < shifts.size(); ++k) {
        const bool pair = !kIsComplex<T> && shifts[k].imag() != 0;
        if (h.cols <= (1 + pair) * width_) break;
        const Matrix<T> u = filtered_basis<T>(h, shifts[k]);
        h = adjoint_product<T>(u, product<T>(h, u.part(0, 0, h.cols, u.cols - width_)));
        rotation = product<T>(rotation, u);
        discard(pair || kIsComplex<T> ? shifts[k] : shifts[k].real());
        if (pair) discard(std::conj(shifts[k]));
        k += pair && k + 1 < shifts.size() && shifts[k + 1] == std::conj(shifts[k]);
    }
    combine<T>(v_.columns(locked_, rotation.rows), rotation, v_.columns(locked_, rotation.cols));
    replace(h.band(0, h.cols), h.band(h.cols, width_));
    // The shifts are new roots of p, and its leading term comes from the old N alone.
    log_divisor_ -= std::log(std::abs(widen(rotation(rotation.rows - 1, rotation.cols - 1))));
    co_await apply_metric_to_next();
}

template <Scalar T>
bool Krylov<T>::gives_relation() const {
    const Pencil<T> &pencil = problem_.pencil;
    return op_.is_a_itself() && locked_ == 0 && !pencil.is_scaled() && !pencil.is_constrained();
}

template <Scalar T>
Relation<T> Krylov<T>::relation(View<T> y, View<T> t) const {
    if (!gives_relation()) return {};
    return {Matrix<T>(t), next(), product(coupling(), y)};
}

template <Scalar T>
Task<> Krylov<T>::copy_out(View<T> y, VectorArray<T> &vy) {
    VectorArray<T> result = problem_.pencil.vectors(y.cols);
    const VectorArray<T> coordinates(compact_ ? v_.rows : 0, y.cols, false);
    combine<T>(v_.columns(locked_, y.rows), y, compact_ ? coordinates : result);
    if (compact_) co_await compact_->expand(coordinates, result);
    vy = std::move(result);
}

template <Scalar T>
void Krylov<T>::finish(View<T> y, Index purified) {
    give_back<T>(work_);
    if (purified == 0) return combine(v_.columns(locked_, y.rows), y, v_.columns(locked_, y.cols));
    const Matrix<T> images(y.rows + width_, y.cols);
    copy<T>(product(extended(), y.left(purified)), images.left(purified));
    add<T>(-op_.image_of_infinity(), y.left(purified), images.part(0, 0, y.rows, purified));
    copy<T>(y.from(purified), images.part(0, purified, y.rows, y.cols - purified));
    const Matrix<T> z = unitary_factor<T>(images, y.cols);
    combine<T>(v_.columns(locked_, z.rows), z, v_.columns(locked_, z.cols));
}

template <Scalar T>
bool Krylov<T>::is_time_to_solve(Index unconverged, Index most_steps) {
    const double cost = (problem_.settings.hermitian ? 16 : 64) * std::pow(double(active()), 3);
    const bool due = (work_done_ >= cost && 2 * vectors_made_ >= unconverged) ||
                     vectors_made_ / std::max<Index>(width_, 1) >= most_steps;
    const bool waits = !due || problem_.settings.as_published;  // the papers complete each cycle
    if (waits && !full() && !exhausted() && !problem_.out_of_steps()) return false;
    work_done_ = 0;
    vectors_made_ = 0;
    return true;
}

template <Scalar T>
double Krylov<T>::lacking_evidence(Complex point, const List<Complex> &ritz_values) const {
    if (exhausted() || log_divisor_ == -kInfinity) return 0;
    if (!keeps_evidence_) return kInfinity;
    double log_p = -log_divisor_;
    for (const List<Complex> *roots : {&discarded_, &ritz_values})
        for (Complex root : *roots) log_p += std::log(std::norm(point - root)) / 2;
    return log_of_evidence(problem_.pencil.order) - log_p;
}

#define RITZ_INSTANTIATE(T) template class Krylov<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack

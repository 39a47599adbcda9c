// The logarithm of the determinant is analytic off the eigenvalues, and is known up to whole turns.
// Each step takes the branch that the last few points predict, and stands only if the modulus and
// the angle both agree with that prediction. A value that a step would pass unseen spoils the
// prediction of the modulus from far away. That is strong evidence, but no proof.
#include "certify/winding.hpp"

#include <numbers>

#include "certify/certifier.hpp"
#include "certify/covering.hpp"

namespace ritzpack {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kMostMismatch = 0.6;
constexpr Index kPredictingPoints = 4;
constexpr double kFirstStep = 1e-6, kLongestStep = 1.0 / 24;  // of the way round
constexpr double kStart = 0.0917;                             // off the corners and the axes

constexpr double kShortestStep = 1e-14;  // the points themselves are rounded to 1e-16 of the way
constexpr Index kShareOfSteps = 5;       // a search may yet have to find the values

class Course {
public:
    bool is_empty() const { return points_.empty(); }
    double turns() const { return (logs_.back() - logs_[0]).imag() / kTurn; }

    // Takes the step if it is short enough. Returns the factor by which to change its length.
    std::pair<bool, double> step_to(Complex point, Complex log) {
        constexpr double kAim = 0.5, kLeast = 0.25, kMost = 2, kMostAtFirst = 8;
        const Index used = std::min(points_.size(), kPredictingPoints);
        const Complex expected = used > 0 ? predict(point, used) : log;
        log.imag(expected.imag() + std::remainder((log - expected).imag(), kTurn));
        const double mismatch = std::abs(log - expected);
        const bool stands = mismatch <= kMostMismatch;
        if (stands) points_.push_back(point), logs_.push_back(log);
        const double factor =
            std::pow(kAim * kMostMismatch / mismatch, 1 / double(std::max<Index>(used, 1)));
        return {stands,
                std::clamp(factor, kLeast, used < kPredictingPoints ? kMostAtFirst : kMost)};
    }

private:
    // By Lagrange's formula
    Complex predict(Complex point, Index used) const {
        const Index first = points_.size() - used;
        Complex sum = logs_.back();
        for (Index i = first; i < points_.size(); ++i) {
            Complex term = logs_[i] - logs_.back();
            for (Index j = first; j < points_.size(); ++j)
                if (j != i) term *= (point - points_[j]) / (points_[i] - points_[j]);
            sum += term;
        }
        return sum;
    }

    List<Complex> points_, logs_;
};

}  // namespace

template <Scalar T>
Task<std::optional<Index>> winding_number(const Problem<T> &problem) {
    const Wanted &wanted = problem.settings.wanted;
    if (!wanted.is_local() || !can_cover(problem)) co_return std::nullopt;
    const Resolution resolution = problem.resolution();
    const Region tight = wanted.region.within({});
    if (resolution.is_infinite(std::abs(tight.middle()) + tight.size())) co_return std::nullopt;
    // Values on the boundary belong to the region.
    const auto path = [&](double turn) {
        const double margin = resolution.tolerance(tight.boundary(turn));
        return wanted.region.widened(margin).within({}).boundary(turn);
    };
    const Index last_step = problem.host.steps() + problem.settings.max_steps / kShareOfSteps;

    Course course;
    double done = 0, step = kFirstStep;
    while (done < 1) {
        const double next = course.is_empty() ? 0 : std::min(done + step, 1.0);
        const Complex point = path(std::fmod(kStart + next, 1.0));
        const Report report = co_await problem.pencil.factor(point);
        co_await problem.host.finish_step();
        // All processes must take the same steps, so the first one's report stands for all.
        const bool speaks = problem.pencil.first_row == 0 && problem.pencil.rows > 0;
        const Complex own = speaks ? report.log_determinant.value_or(0) : 0;
        double shared[] = {own.real(), own.imag(), double(speaks && report.log_determinant)};
        co_await problem.pencil.sum(shared, 3);
        if (shared[2] == 0 || problem.out_of_steps() || problem.host.steps() > last_step)
            co_return std::nullopt;
        const auto [stands, factor] = course.step_to(point, {shared[0], shared[1]});
        if (stands) done = next;
        step = std::min(step * factor, kLongestStep);
        if (step * tight.size() < kEpsilon<T> * std::abs(point) || step < kShortestStep)
            co_return std::nullopt;
    }
    const Index count = std::llround(course.turns());
    co_return count >= 0 ? std::optional(count) : std::nullopt;
}

template <Scalar T>
Task<Certificate> Certifier<T>::by_winding(Count &count) {
    const std::optional<Index> turns = co_await winding_number(problem_);
    if (!turns) co_return Certificate();
    count = {double(*turns), 0};
    co_return claim(RITZ_CHECKED);
}

#define RITZ_INSTANTIATE(T)                                                 \
    template Task<std::optional<Index>> winding_number(const Problem<T> &); \
    template Task<Certificate> Certifier<T>::by_winding(Count &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack

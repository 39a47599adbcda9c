#include "machine/host.hpp"

#include <cmath>

#include "machine/failure.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

std::string describe(const ritz_request &request, bool polynomial) {
    switch (request.job) {
    case RITZ_APPLY_COEFFICIENT: return sentence("product with coefficient ", request.coefficient);
    case RITZ_APPLY_A: return "product with A";
    case RITZ_APPLY_B: return "product with B";
    case RITZ_PRECONDITION: return "preconditioner";
    case RITZ_PROJECT: return "projection";
    case RITZ_SOLVE_B: return polynomial ? "solve with the leading coefficient" : "solve with B";
    case RITZ_PROLONG: return "prolongation";
    case RITZ_RESTRICT: return "restriction";
    case RITZ_COARSE_A: return "product with a coarse A";
    case RITZ_COARSE_B: return "product with a coarse B";
    case RITZ_COARSE_PRECONDITION: return "coarse preconditioner";
    case RITZ_WEIGH: return "weight function";
    default: return polynomial ? "solve with P(shift)" : "solve with A - shift B";
    }
}

}  // namespace

ritz_request &Host::open(int job, Index work) {
    channel_.work(job) += work;
    channel_.report = {};
    ritz_request &request = channel_.request = {};
    request.job = job;
    request.scalar = scalar_;
    request.shift[0] = shift_.real();
    request.shift[1] = shift_.imag();
    request.step = channel_.steps;
    request.estimates = channel_.values.size();
    request.values = reinterpret_cast<const double *>(channel_.values.data());
    request.residuals = channel_.residuals.data();
    return request;
}

template <Scalar T>
Task<bool> Host::ask(Job job, Vectors<T> x, Vectors<T> y, bool inspects) {
    if (x.cols == 0) co_return true;
    ritz_request &request = open(job.code, x.cols);
    request.scalar = kScalarCode<T>;
    request.level = job.level;
    request.coefficient = job.coefficient;
    request.rows = x.rows;
    request.y_rows = y.rows;
    request.columns = x.cols;
    request.x = x.address();
    request.ldx = x.stride();
    request.y = y.address();
    request.ldy = y.stride();
    request.adjoint = job.adjoint;
    List<Complex> values;
    List<double> residuals;
    if (job.values) {
        values.assign(job.values->begin(), job.values->end());
        residuals = List<double>(values.size(), kInfinity);
        request.estimates = values.size();
        request.values = reinterpret_cast<const double *>(values.data());
        request.residuals = residuals.data();
    }
    co_await Pause();
    if (channel_.report.singular) co_return false;
    if (inspects) inspect(y);
    co_return true;
}

template <Scalar T>
void Host::inspect(Vectors<T> y) {
    if (!channel_.fault && !all_finite(y)) {
        const std::string text =
            sentence("the host's ", describe(channel_.request, offers(RITZ_APPLY_COEFFICIENT)),
                     " gave a NaN or an infinity, in step ", channel_.steps);
        if (!offers(RITZ_SUM)) throw Failure(RITZ_NOT_FINITE, text);
        channel_.fault.record(RITZ_NOT_FINITE, text.c_str());
    }
    if (channel_.fault) set_zero(y);
}

Task<Report> Host::factor(Complex shift) {
    shift_ = shift;
    open(RITZ_FACTOR, 1);
    co_await Pause();
    co_return channel_.report;
}

Task<> Host::sum(double *numbers, Index count) {
    if (!offers(RITZ_SUM) || count == 0) co_return;
    ritz_request &request = open(RITZ_SUM, 1);
    request.scalar = RITZ_REAL64;
    request.rows = request.y_rows = request.ldy = count;
    request.columns = 1;
    request.y = numbers;
    if (channel_.fault) numbers[0] = kInfinity;  // a nested solve has no other way to tell
    co_await Pause();
    if (!std::all_of(numbers, numbers + count, [](double number) { return std::isfinite(number); }))
        throw Failure(RITZ_NOT_FINITE, "the host's sum gave a NaN or an infinity");
}

Task<List<Complex>> Host::choose_shifts(const List<Complex> &ritz_values, Index count) {
    List<Complex> shifts(count);
    ritz_request &request = open(RITZ_CHOOSE_SHIFTS, 1);
    request.scalar = RITZ_COMPLEX128;
    request.rows = request.y_rows = request.ldy = count;
    request.columns = 1;
    request.y = shifts.data();
    request.estimates = ritz_values.size();
    request.values = reinterpret_cast<const double *>(ritz_values.data());
    request.residuals = nullptr;
    co_await Pause();
    for (Complex shift : shifts)
        if (!std::isfinite(std::abs(shift)))
            throw Failure(RITZ_NOT_FINITE, "the host chose a NaN or an infinity as a shift");
    co_return shifts;
}

Task<List<double>> Host::weigh(List<double> times) {
    const Index count = times.size();
    List<double> weights(count);
    const Job job{RITZ_WEIGH};
    co_await ask(job, Vectors<double>(times.data(), count, 1, count),
                 Vectors<double>(weights.data(), count, 1, count));
    co_return weights;
}

template <Scalar T>
Task<> Host::give_pairs(Vectors<T> x, List<Complex> values, List<double> residuals) {
    if (x.cols == 0) co_return;
    estimate(values, residuals);
    ritz_request &request = open(RITZ_TAKE_PAIRS, x.cols);
    request.rows = x.rows;
    request.columns = x.cols;
    request.x = x.address();
    request.ldx = x.stride();
    co_await Pause();
}

void Host::estimate(List<Complex> values, List<double> residuals) {
    channel_.values = std::move(values);
    channel_.residuals = std::move(residuals);
}

Task<> Host::finish_step() {
    ++channel_.steps;
    if (!offers(RITZ_PROGRESS)) co_return;
    open(RITZ_PROGRESS, 1);
    co_await Pause();
}

#define RITZ_INSTANTIATE(T)                                           \
    template Task<bool> Host::ask(Job, Vectors<T>, Vectors<T>, bool); \
    template void Host::inspect(Vectors<T>);                          \
    template Task<> Host::give_pairs(Vectors<T>, List<Complex>, List<double>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack

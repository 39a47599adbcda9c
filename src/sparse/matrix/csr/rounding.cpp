// Equal entries are rounded alike, so in a regular mesh their errors add up, while those of
// different entries average out. A hash of each entry's modulus gives it a random error and one of
// some sums, whose squares then estimate the variance for both kinds of mesh.
#include "sparse/matrix/csr/rounding.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <set>

#include "dense/digest.hpp"

namespace ritzpack::sparse {
namespace {

constexpr int kAllDigits = 16;

// The significant digits that the entries were printed with. Few entries, or short ones, are exact.
template <Scalar T>
int printed_digits(const Csr<T> &rows, Group &group) {
    constexpr Index kSamples = 2000;
    constexpr int kFewestDigits = 5, kFewestValues = 3;
    std::set<Real<T>> sample;
    const Index count = std::min(rows.entries(), kSamples);
    for (Index k = 0; k < count; ++k) {
        const T value = at(rows.values, k * (rows.entries() - 1) / std::max<Index>(count - 1, 1));
        sample.insert({std::abs(std::real(value)), std::abs(std::imag(value))});
    }
    std::vector<int> lengths;
    for (const Real<T> value : sample) {
        char text[32];
        char *end = std::to_chars(text, std::end(text), value, std::chars_format::scientific).ptr;
        lengths.push_back(std::max(int(std::find(text, end, 'e') - text) - 1, 1));
    }
    const int most = int(group.max(lengths.empty() ? 0 : std::ranges::max(lengths)));
    const double nearly = group.max(
        double(std::ranges::count_if(lengths, [&](int length) { return length >= most - 1; })));
    return most >= kFewestDigits && nearly >= kFewestValues ? most : kAllDigits;
}

// Half a unit in the last printed digit, without a logarithm for each entry
class HalfUnits {
public:
    explicit HalfUnits(int digits) : unit_(0.5 * std::pow(10.0, 1 - digits)) {}

    double operator()(double size) {
        double &decade = decades_[std::bit_cast<std::uint64_t>(size) >> 52];  // by its power of 2
        if (decade == 0) decade = std::pow(10.0, std::floor(std::logb(size) * std::log10(2.0)));
        return unit_ * (size >= 10 * decade ? 10 * decade : decade);
    }

private:
    double unit_;
    std::vector<double> decades_ = std::vector<double>(2048);
};

}  // namespace

template <Scalar T>
double rounding_of_form(const Csr<T> &rows, const Partition &parts, const T *x) {
    constexpr double kDeviations =
        4 / 1.7320508;  // an error that is uniform in (-1, 1) has 1 / root 3
    constexpr std::size_t kSums = 64;
    Group &group = parts.group();
    std::vector<Wide<T>> whole(std::size_t(parts.order()));
    std::copy_n(x, parts.rows(), whole.begin() + parts.first());
    group.reduce({reinterpret_cast<double *>(whole.data()), whole.size() * (1 + is_complex<T>)},
                 Group::kSum);

    HalfUnits half_unit(printed_digits(rows, group));
    std::array<double, kSums> sums{};
    rows.for_each([&](Row i, Row j, T value) {
        const double size = modulus(value);
        if (size == 0) return;
        const std::uint64_t hash = scramble(std::bit_cast<std::uint64_t>(size));
        const double error =
            std::max(half_unit(size), std::numeric_limits<Real<T>>::epsilon() * size);
        const double term =
            std::real(conjugate(Wide<T>(x[i])) * Wide<T>(value) * at(whole, j)) / size;
        sums[hash % kSums] += (hash >> 63 != 0 ? error : -error) * term;
    });
    group.reduce(sums, Group::kSum);
    double length = 0;
    for (const double sum : sums) length = std::hypot(length, sum);
    return kDeviations * length;
}

#define INSTANTIATE(T) \
    template double rounding_of_form(const Csr<T> &, const Partition &, const T *);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse

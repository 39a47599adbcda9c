#include "sparse/matrix/elements/connectivity.hpp"

#include <utility>

#include "sparse/matrix/base/random.hpp"

namespace ritzpack::sparse {
namespace {

using std::size_t;

// Compares M r with M^H r, row by row, for a random r. That needs no assembly, and unlike a test of
// each element it accepts terms that cancel between neighbours.
template <Scalar T>
class SymmetryTest {
public:
    explicit SymmetryTest(Index n)
        : r_(random_vector<double>(n, 1)), difference_(r_.size()), terms_(r_.size()) {
        for (double &entry : r_) entry += entry < 0 ? -1 : 1;  // so that no column is overlooked
    }

    void add(const Element<T> &element) {
        for (Index q = 0; q < element.size(); ++q)
            for (Index p = 0; p < element.size(); ++p) {
                const auto i = size_t(element.unknowns[p]), j = size_t(element.unknowns[q]);
                const T ij = element.values(p, q), ji = element.values(q, p);
                if (ij == conjugate(ji)) continue;
                difference_[i] += (Wide<T>(ij) - Wide<T>(conjugate(ji))) * r_[j];
                const double diagonal =
                    std::min(modulus(element.values(p, p)), modulus(element.values(q, q)));
                terms_[i] += std::max({modulus(ij), modulus(ji), diagonal});
            }
    }

    // The entries of r are up to 2.
    double asymmetry() const {
        double largest = 0;
        for (size_t i = 0; i < r_.size(); ++i)
            if (terms_[i] > 0)
                largest = std::max(largest, std::abs(difference_[i]) / (2 * terms_[i]));
        return largest;
    }

private:
    std::vector<double> r_;
    std::vector<Wide<T>> difference_;
    std::vector<double> terms_;  // as in compare_mirrored, a penalty excuses nothing
};

template <Scalar T>
void compare_mirrored_entries(const Element<T> &element, AsymmetryMeter<T> &meter) {
    for (Index q = 0; q < element.size(); ++q)
        for (Index p = 0; p <= q; ++p) {
            const T ij = element.values(p, q), ji = element.values(q, p);
            const bool differ = ij != conjugate(ji);
            meter.compare(ij, ji, differ ? modulus(element.values(p, p)) : 0,
                          differ ? modulus(element.values(q, q)) : 0);
        }
}

}  // namespace

template <Scalar T>
Connectivity<T>::Connectivity(Index n, const ElementSource<T> &source) : summary(n) {
    SymmetryTest<T> symmetry(n);
    AsymmetryMeter<T> meter;
    source([&](const Batch<T> &batch) {
        entries += batch.entries();
        batch.for_each([&](Row i, Row j, T value) { summary.add(i, j, value); });
        for (Index e = 0; e < batch.elements(); ++e) {
            const Element<T> element = batch[e];
            unknowns.insert(unknowns.end(), element.unknowns, element.unknowns + element.size());
            starts.push_back(std::ssize(unknowns));
            symmetry.add(element);
            compare_mirrored_entries(element, meter);
        }
    });
    const double of_sum = symmetry.asymmetry();
    hermitian = of_sum <= kMirrorRoundings * std::numeric_limits<Real<T>>::epsilon();
    if (hermitian) return;
    const Asymmetry of_elements = meter.result(*Group::alone());
    asymmetry = {std::min(of_sum, of_elements.size),
                 of_sum <= kRoundingAsymmetry<T> || of_elements.is_rounding};
}

template <Scalar T>
Csr<T> Connectivity<T>::pattern(const Numbering &numbering) const {
    const Index n = numbering.rows(), elements = std::ssize(starts) - 1;
    const auto for_each_row = [&](Index e, auto visit) {
        for (Index k = starts.data()[e]; k < starts.data()[e + 1]; ++k)
            if (const Row row = numbering.row(unknowns.data()[k]); row >= 0) visit(row);
    };
    const Csr<float> elements_of = collect<float>(n, elements, [&](auto add) {
        for (Index e = 0; e < elements; ++e) for_each_row(e, [&](Row i) { add(i, e, 0); });
    });

    Csr<T> matrix{n, n, {0}, {}, {}};
    std::vector<Row> last_seen_from(size_t(n), -1);
    for (Row i = 0; i < n; ++i) {
        for (Index k = elements_of.starts.data()[i]; k < elements_of.starts.data()[i + 1]; ++k)
            for_each_row(elements_of.indices.data()[k], [&](Row j) {
                if (std::exchange(last_seen_from.data()[j], i) != i) matrix.indices.push_back(j);
            });
        std::sort(matrix.indices.begin() + matrix.entries(), matrix.indices.end());
        matrix.starts.push_back(std::ssize(matrix.indices));
    }
    matrix.values.resize(matrix.indices.size());
    return matrix;
}

#define INSTANTIATE(T) template struct Connectivity<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse

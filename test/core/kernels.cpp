// The register tiles, on every instruction set that this processor has, against plain loops.
// The entries are small integers, so that any order of summation is exact.
#include <limits>
#include <random>

#include "support/test.hpp"
#include "vectors/tiles.hpp"

using namespace ritzpack;

namespace {

template <class R>
Matrix<R> integers(std::mt19937 &random, Index rows, Index columns) {
    Matrix<R> x(rows, columns);
    for (Index j = 0; j < columns; ++j)
        for (Index i = 0; i < rows; ++i) x(i, j) = R(int(random() % 17) - 8);
    return x;
}

template <class R>
bool equal(View<R> x, View<R> y) {
    for (Index j = 0; j < x.cols; ++j)
        if (!std::equal(x.column(j), x.column(j) + x.rows, y.column(j))) return false;
    return true;
}

// The panels leave out their first row, so they are not aligned, and a stray store shows there.
template <class R>
void check_products(Instructions instructions, int seed) {
    std::mt19937 random(seed);
    const Index rows = seed % 2 == 0 ? 16 * (random() % 30) : random() % 200;
    const Index depth = random() % 70, width = random() % 56;
    const test::Context context("instructions " + std::to_string(int(instructions)) + " seed " +
                                std::to_string(seed));
    const auto v = integers<R>(random, rows + 1, depth), w = integers<R>(random, rows + 1, width),
               c = integers<R>(random, depth, width);
    const Matrix<R> inner(static_cast<View<R>>(c)), product(static_cast<View<R>>(w));
    const Matrix<R> true_inner(static_cast<View<R>>(c)), true_product(static_cast<View<R>>(w));
    for (Index j = 0; j < width; ++j)
        for (Index k = 0; k < depth; ++k)
            for (Index i = 1; i <= rows; ++i) {
                true_inner(k, j) += v(i, k) * w(i, j);
                true_product(i, j) += v(i, k) * c(k, j);
            }
    const Tiles<R> tiles = Tiles<R>::choose(instructions);
    const Matrix<R> work(rows * Tiles<R>::work_per_row(width), 1), turned(width, depth);
    for (Index j = 0; j < width; ++j)
        for (Index k = 0; k < depth; ++k) turned(j, k) = c(k, j);
    tiles.add_inner(v.band(1, rows), w.band(1, rows), inner, work.data);
    tiles.product(v.band(1, rows), turned, product.band(1, rows), true, product.band(1, rows));
    CHECK(equal<R>(inner, true_inner));
    CHECK(equal<R>(product, true_product));

    // Over its own operand, and from sums that hold anything
    const Matrix<R> both(rows + 1, std::max(depth, width)), sums = integers<R>(random, rows, width);
    copy<R>(v, both.left(depth));
    tiles.product(both.part(1, 0, rows, depth), turned, sums, false, both.part(1, 0, rows, width));
    for (Index j = 0; j < width; ++j)
        for (Index i = 1; i <= rows; ++i) true_product(i, j) -= w(i, j);
    CHECK(equal<R>(both.part(1, 0, rows, width), true_product.band(1, rows)));
    CHECK(equal<R>(both.part(0, 0, 1, depth), v.band(0, 1)));
    if (rows == 0 || depth == 0 || width == 0) return;
    CHECK(tiles.dot(&v(1, 0), &w(1, 0), rows) == true_inner(0, 0) - c(0, 0));
    CHECK(tiles.all_finite(&v(1, 0), rows));
    v(1 + random() % rows, 0) = std::numeric_limits<R>::infinity();
    CHECK(!tiles.all_finite(&v(1, 0), rows));
}

}  // namespace

TEST(the_tiles_agree_with_plain_loops) {
    if (best_instructions() < Instructions::kAvx512)
        test::skip("the tiles for vector instructions that this processor lacks");
    for (const auto set : {Instructions::kBaseline, Instructions::kAvx2, Instructions::kAvx512})
        for (int seed = 0; seed < 100 && set <= best_instructions(); ++seed) {
            check_products<float>(set, seed);
            check_products<double>(set, seed);
        }
}

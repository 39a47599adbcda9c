// Matrices from the caller's element arrays or element routine.
#include <mutex>

#include "sparse/io/arrays/element_reader.hpp"
#include "sparse/matrix/elements/elemental.hpp"

namespace ritzpack::sparse {
namespace {

constexpr int kPacked = RITZ_PACKED_LOWER | RITZ_PACKED_UPPER | RITZ_SYMMETRIC;

void check_count(Index elements) {
    if (elements < 1 || elements > kLargestOrder)
        fail(RITZ_BAD_ARGUMENT, "the number of elements is ", elements, "; it must be from 1 to ",
             kLargestOrder);
}

template <Scalar T>
ElementSource<T> stored(Batch<T> batch) {
    batch.shrink();
    return [all = std::make_shared<const Batch<T>>(std::move(batch))](
               const BatchVisitor<T> &visit) { visit(*all); };
}

struct Routine {
    Index n, elements, largest;
    ritz_element_routine function;
    void *context;
    Layout layout;

    // Has the routine write one element, and gives its size.
    Index fetch(Index number, void *unknowns, void *values) const {
        Index size = -1;
        int code = 0;
        try {
            code = function(context, number, &size, unknowns, values);
        } catch (const std::exception &error) {
            fail(RITZ_HOST_FAILED, "the element routine threw for element ", number, ": ",
                 error.what());
        } catch (...) {
            fail(RITZ_HOST_FAILED, "the element routine threw for element ", number);
        }
        if (code != 0)
            fail(RITZ_HOST_FAILED, "the element routine returned ", code, " for element ", number);
        if (size < 0 || size > largest)
            fail(RITZ_BAD_ARGUMENT, "element ", number, " has size ", size,
                 "; the routine must set it, from 0 to `largest`, which is ", largest);
        return size;
    }

    // Appends each element to the batch, and then calls after().
    template <Scalar T, class After>
    void read_all(Batch<T> &batch, After after) const {
        ElementReader<T> reader(n, layout);
        std::vector<Index> unknowns(static_cast<std::size_t>(largest));  // room for either width
        std::vector<T> values(std::size_t(reader.values_in(largest)));
        for (Index e = 0; e < elements; ++e) {
            const Index size = fetch(e + layout.first(), unknowns.data(), values.data());
            reader.read(e, size, unknowns.data(), 0, values.data(), batch);
            std::fill_n(values.begin(), reader.values_in(size), T(0));
            after();
        }
    }
};

// Passes take turns, since the routine may be reading a file.
template <Scalar T>
ElementSource<T> streamed(const Routine &routine) {
    return [routine, turn = std::make_shared<std::mutex>()](const BatchVisitor<T> &visit) {
        const std::lock_guard lock(*turn);
        Batch<T> batch;
        routine.read_all(batch, [&] {
            if (batch.entries() < kStreamedEntries) return;
            visit(batch);
            batch.clear();
        });
        visit(batch);
    };
}

}  // namespace
}  // namespace ritzpack::sparse

using namespace ritzpack::sparse;

ritz_matrix *ritz_matrix_from_elements(int scalar, int64_t n, int64_t elements, const void *starts,
                                       const void *unknowns, const void *values, int flags) {
    return new_matrix(scalar, [&]<Scalar T>(T) {
        const Layout layout(flags, kPacked, "ritz_matrix_from_elements");
        check_order(n);
        check_count(elements);
        if (layout.check_starts("starts", starts, elements) > 0 && (!unknowns || !values))
            fail(RITZ_BAD_ARGUMENT, "the array of unknowns or of values is NULL");
        ElementReader<T> reader(n, layout);
        Batch<T> batch;
        const auto *next = static_cast<const T *>(values);
        for (Index e = 0; e < elements; ++e) {
            const Index first = layout.read(starts, e), size = layout.read(starts, e + 1) - first;
            reader.read(e, size, unknowns, first - layout.first(), next, batch);
            next += reader.values_in(size);
        }
        return elemental_matrix(n, stored(std::move(batch)));
    });
}

ritz_matrix *ritz_matrix_from_routine(int scalar, int64_t n, int64_t elements, int64_t largest,
                                      ritz_element_routine function, void *context, int flags) {
    return new_matrix(scalar, [&]<Scalar T>(T) {
        const Layout layout(flags, kPacked | RITZ_STREAMED, "ritz_matrix_from_routine");
        check_order(n);
        check_count(elements);
        if (!function) fail(RITZ_BAD_ARGUMENT, "the element routine is NULL");
        if (largest < 1 || largest > std::numeric_limits<Row>::max())
            fail(RITZ_BAD_ARGUMENT, "`largest` is ", largest,
                 "; it must be the number of unknowns in the largest element");
        const Routine routine{n, elements, largest, function, context, layout};
        if (layout.has(RITZ_STREAMED)) return elemental_matrix(n, streamed<T>(routine));
        Batch<T> batch;
        routine.read_all(batch, [] {});
        return elemental_matrix(n, stored(std::move(batch)));
    });
}

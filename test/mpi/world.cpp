#include "mpi/world.hpp"

#include <sstream>

namespace world {
namespace {

struct Session {
    Session() {
        int level = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level);
    }
    ~Session() { MPI_Finalize(); }
};

// It begins with the first test, and so ends before what MPI's libraries have registered at
// loading.
MPI_Comm everyone() {
    static const Session session;
    return MPI_COMM_WORLD;
}

Parts by_weights(int n, const std::function<int(int)> &weight) {
    Parts parts{{0}};
    for (int r = 0; r < size(); ++r) parts.starts.push_back(parts.starts.back() + weight(r));
    const int total = parts.starts.back();
    for (int &start : parts.starts) start = n * start / total;
    return parts;
}

template <class Set>
void set_options(const std::string &options, bool of_pencil, Set set) {
    std::istringstream words(options);
    for (std::string word; words >> word;) {
        const std::string name = word.substr(0, word.find('='));
        bool found = false;
        for (int i = 0; const ritz_option *option = ritz_pencil_option_at(i); ++i)
            found |= name == option->name;
        if (found == of_pencil) set(name.c_str(), &word[name.size() + 1]);
    }
}

}  // namespace

int rank() {
    int number = 0;
    MPI_Comm_rank(everyone(), &number);
    return number;
}

int size() {
    int count = 0;
    MPI_Comm_size(everyone(), &count);
    return count;
}

int comm() { return MPI_Comm_c2f(everyone()); }

Vector Parts::own(const Vector &whole) const {
    Vector part;
    for (auto column = whole.begin(); column != whole.end(); column += starts.back())
        part.insert(part.end(), column + first(), column + first() + rows());
    return part;
}

Vector Parts::whole(const Vector &own) const {
    Vector all(starts.back());
    std::copy(own.begin(), own.end(), all.begin() + first());
    MPI_Allreduce(MPI_IN_PLACE, all.data(), 2 * starts.back(), MPI_DOUBLE, MPI_SUM, everyone());
    return all;
}

Parts uneven(int n) {
    return by_weights(n, [](int r) { return r + 1; });
}

Parts with_empty(int n) {
    return by_weights(n, [](int r) { return size() == 1 ? 1 : size() == 4 && r == 2 ? 0 : r; });
}

Matrix shared(const Entries &entries, const Parts &parts, int scalar) {
    Entries own{entries.n};
    for (size_t k = rank(); k < entries.values.size(); k += size())
        own.add(entries.rows[k], entries.columns[k], entries.values[k]);
    return ritz_mpi_matrix_from_triplets(comm(), scalar, parts.rows(), int64_t(own.values.size()),
                                         own.rows.data(), own.columns.data(),
                                         pack(scalar, own.values).data(), 0);
}

Pencil pencil_of(const Matrix &a, const ritz_matrix *b, const std::string &options) {
    Pencil pencil = ritz_pencil_create(a, b);
    set_options(options, true, [&](const char *name, const char *value) {
        ritz_pencil_set_text(pencil, name, value);
    });
    return pencil;
}

Solver solver_of(ritz_pencil *pencil, int nev, const std::string &options) {
    Solver solver = ritz_pencil_solver(pencil, nev);
    set_options(options, false,
                [&](const char *name, const char *value) { ritz_set_text(solver, name, value); });
    return solver;
}

void set_constant_nullspace(ritz_pencil *pencil, const Parts &parts, double value) {
    std::vector<int32_t> rows(parts.rows()), columns(parts.rows());
    std::iota(rows.begin(), rows.end(), 0);
    const std::vector<double> values(parts.rows(), value);
    ritz_pencil_set_nullspace(pencil, RITZ_REAL64, 1, parts.rows(), rows.data(), columns.data(),
                              values.data(), 0);
}

void run(ritz_pencil *pencil, ritz_solver *solver,
         const std::function<void(const ritz_request &)> &after) {
    while (const ritz_request *request = ritz_next(solver)) {
        ritz_pencil_answer(pencil, solver, request);
        if (after) after(*request);
    }
}

bool is_common(const std::string &text) {
    uint64_t hashes[] = {std::hash<std::string>()(text), ~std::hash<std::string>()(text)};
    MPI_Allreduce(MPI_IN_PLACE, hashes, 2, MPI_UINT64_T, MPI_BAND, everyone());
    return hashes[0] == ~hashes[1];
}

void check_end(const ritz_solver *solver, int status, const std::string &part) {
    const Context message(ritz_message(solver));
    CHECK(ritz_status(solver) == status);
    CHECK_CONTAINS(ritz_message(solver), part);
    std::ostringstream result;
    result << std::hexfloat << ritz_message(solver);
    for (int i = 0; i < ritz_pairs(solver); ++i) result << ritz_value(solver, i);
    CHECK(is_common(result.str()));
}

void check_solution(const ritz_solver *solver, const Entries &a, const Entries &b,
                    const Parts &parts, const std::vector<double> &expected, double tolerance,
                    ritz_pencil *pencil) {
    check_end(solver, RITZ_CONVERGED, "converged");
    if (!CHECK(ritz_pairs(solver) == int64_t(expected.size()))) return;
    double largest = 0;
    for (const double value : expected) largest = std::max(largest, std::abs(value));
    Vector room(parts.rows() + 1);
    for (int i = 0; i < ritz_pairs(solver); ++i) {
        const double value = ritz_value(solver, i);
        CHECK_AT_MOST(std::abs(value - expected[i]) / largest, tolerance);
        const void *own = ritz_vector(solver, i);
        if (pencil) {
            ritz_pencil_scatter(pencil, 1, own, ritz_rows(solver), room.data(), parts.rows());
            own = room.data();
        }
        const Vector x = parts.whole(unpack(ritz_scalar(solver), own, parts.rows()));
        CHECK_AT_MOST(norm(a.plus(-value, b).times(x)) / (largest * norm(b.times(x))), tolerance);
    }
}

}  // namespace world

#include "drivers/table.hpp"

namespace ritzpack {
namespace {

enum Takes {
    kHermitian = 1,
    kGeneral = 2,
    kConstraints = 4,
    kInterval = 8,
    kVariant = 16,
    kSingular = 32
};

template <Scalar T>
struct Row {
    Method method;
    const char *name;
    int takes;
    Needs *needs;
    Driver<T> *driver;
};

template <Scalar T>
Task<Certificate> solve_dense(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    return problem.settings.hermitian ? solve_dense_hermitian(problem, basis, outcome)
                                      : solve_dense_general(problem, basis, outcome);
}

constexpr int kConstrained = kHermitian | kConstraints;

template <Scalar T>
constexpr Row<T> kMethods[] = {
    {Method::kLanczos, "lanczos", kConstrained | kInterval, lanczos_needs, solve_by_lanczos<T>},
    {Method::kArnoldi, "arnoldi", kGeneral, krylov_needs, solve_by_arnoldi<T>},
    {Method::kCayley, "cayley", kGeneral | kVariant, cayley_needs, solve_by_cayley<T>},
    {Method::kLobpcg, "lobpcg", kConstrained, descent_needs, solve_preconditioned<T>},
    {Method::kBrqmin, "brqmin", kConstrained, descent_needs, solve_preconditioned<T>},
    {Method::kJd, "jd", kConstrained, davidson_needs, solve_preconditioned<T>},
    {Method::kGcg, "gcg", kConstrained, descent_needs, solve_preconditioned<T>},
    {Method::kPase, "pase", kHermitian | kVariant, pase_needs, solve_by_pase<T>},
    {Method::kWave, "wave", kConstrained | kInterval | kVariant, wave_needs, solve_by_wave<T>},
    {Method::kDense, "dense", kConstrained | kGeneral | kInterval | kSingular, nullptr,
     solve_dense<T>},
    // SingularSolve drives these.
    {Method::kGolubKahan, "golub-kahan", kSingular, golub_kahan_needs, nullptr},
    {Method::kGkd, "gkd", kSingular, gkd_needs, nullptr},
};

template <Scalar T = double>
const Row<T> &row_of(Method method) {
    for (const Row<T> &row : kMethods<T>)
        if (row.method == method) return row;
    throw std::logic_error("a method is missing from the table");
}

// Options that belong to one or two methods.
void check_own_options(const Case &given, Method method, const char *name) {
    const Settings &settings = given.settings;
    demand(ignores_symmetry(method) || settings.restart_shifts == RestartShifts::kExact, "method ",
           name, R"( has no "restart-shifts")");
    demand(method == Method::kCayley || !settings.asks_for_cayley(), "transform ",
           settings.transform == Transformation::kCayley ? "cayley" : "modified-cayley",
           " belongs to method cayley, not ", name);
    demand(method == Method::kPase || settings.decoupling == Decoupling::kA,
           R"("decoupling" belongs to method pase, not )", name);
    demand(method == Method::kWave || !given.asks_for_wave(),
           R"("time-step", "end-time", "weight" and "iteration" belong to method wave, not )",
           name);
    const bool sliced = method == Method::kLanczos && given.can_invert() &&
                        settings.wanted.which == Which::kLeft && !settings.shift &&
                        (settings.interval || !settings.buckling);
    demand(
        settings.batch == 0 || method == Method::kPase || sliced,
        R"("batch" belongs to method pase, and to lanczos for an interval or the smallest values, )",
        "with shifts of its own choice");
}

}  // namespace

const char *name_of(Method method) {
    return method == Method::kAuto ? "auto" : row_of(method).name;
}

bool ignores_symmetry(Method method) {
    return method != Method::kAuto && (row_of(method).takes & kHermitian) == 0;
}

void check_method(const Case &given, Method method) {
    constexpr Index kLeastSpare = 6;  // a guard, and three blocks of one with room to restart
    const Settings &settings = given.settings;
    const Row<double> &row = row_of(method);
    demand(!settings.singular || (row.takes & kSingular) != 0, "method ", row.name,
           " is for eigenvalues; for singular values use golub-kahan, gkd or dense");
    demand(settings.singular || row.takes != kSingular, "method ", row.name,
           " is for singular values");
    check_own_options(given, method, row.name);
    demand(!settings.as_published || (settings.method == method && (row.takes & kVariant) != 0),
           R"("variant" is published, so set "method" to cayley, pase or wave)");
    demand(!given.constrained || (row.takes & kConstraints) != 0, "method ", row.name,
           " takes no constraints", ignores_symmetry(method) ? "" : "; use gcg");
    demand(!settings.interval || (row.takes & kInterval) != 0 ||
               (settings.method == Method::kAuto && method == Method::kLobpcg),
           "method ", row.name, " takes no interval; use lanczos or wave");
    demand(settings.hermitian || (row.takes & kGeneral) != 0, "method ", row.name,
           " is for Hermitian problems; use arnoldi");
    demand(!settings.proof || method == Method::kDense ||
               ((method == Method::kLanczos || settings.singular) && given.can_invert() &&
                given.offers(RITZ_FACTOR)),
           R"("completeness" is proof, which method )", row.name,
           " cannot give here; a proof needs ",
           settings.singular    ? "factors and their inertia, or dense"
           : settings.hermitian ? "lanczos with factors and their inertia, or dense"
                                : "a Hermitian problem, or method dense");
    if (!row.needs) return;
    row.needs(given, row.name);
    demand(settings.basis == 0 || settings.basis >= settings.nev + kLeastSpare, R"("basis" is )",
           settings.basis, ", but ",
           settings.nev > 0 ? sentence(settings.nev, " pairs need") : "a search needs",
           " at least ", settings.nev + kLeastSpare, " vectors");
}

template <Scalar T>
Driver<T> *driver_of(Method method) {
    return row_of<T>(method).driver;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T) template Driver<T> *driver_of<T>(Method);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack

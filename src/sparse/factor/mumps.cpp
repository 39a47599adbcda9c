#include "sparse/factor/mumps.hpp"

#include <cmumps_c.h>
#include <dmumps_c.h>
#include <omp.h>
#include <smumps_c.h>
#include <zmumps_c.h>

#include <numeric>
#include <optional>
#include <tuple>

#include "sparse/factor/lock.hpp"
#include "sparse/factor/scratch_folder.hpp"
#include "sparse/pages.hpp"

namespace ritzpack::sparse {
namespace {

static_assert(std::is_same_v<MUMPS_INT, Row>, "ritzpack needs MUMPS with 32-bit indices");

void call(SMUMPS_STRUC_C &data) { smumps_c(&data); }
void call(DMUMPS_STRUC_C &data) { dmumps_c(&data); }
void call(CMUMPS_STRUC_C &data) { cmumps_c(&data); }
void call(ZMUMPS_STRUC_C &data) { zmumps_c(&data); }

template <Scalar F>
using Structure = std::tuple_element_t<
    2 * is_complex<F> + std::is_same_v<Real<F>, double>,
    std::tuple<SMUMPS_STRUC_C, DMUMPS_STRUC_C, CMUMPS_STRUC_C, ZMUMPS_STRUC_C>>;

enum Job { kStart = -1, kEnd = -2, kAnalyse = 1, kFactor = 2, kSolve = 3 };

// The indices of ICNTL, as in the user guide.
enum Control {
    kErrorStream = 1,
    kWarningStream = 2,
    kReportStream = 3,
    kVerbosity = 4,
    kElemental = 5,
    kMatching = 6,
    kOrdering = 7,
    kScaling = 8,
    kUntransposed = 9,
    kSymmetricOrdering = 12,
    kExtraWorkspace = 14,  // in per cent
    kOutOfCore = 22,
};

constexpr int kWorld = -987654;  // the communicator that the sequential library expects
constexpr int kZeroPivot = -10, kFileError = -90;

// Workspace that is never touched costs no memory, while too little costs a second factorisation.
constexpr int kFirstWorkspace = 50, kLeastWorkspace = 5, kMostWorkspace = 1 << 28;

// A pivot may be this much smaller than the rest of its column. MUMPS starts from 0.01.
constexpr double kStrictestPivoting = 0.5, kPivotingStep = 8;

// The fronts of a plane problem are so small that a solve spends its time between them. Merging
// fronts up to 10 pivots, where KEEP(1) starts at 5, saves a sixth of it for a fifth more entries.
// Large fronts would gain nothing, and small problems would not repay the second analysis.
constexpr int kSmallFront = 1000, kManyEntries = 200000, kMergedPivots = 10;

// For KEEP(99). By default a thread does the writing. When the disk is full that thread ends, and
// the factorisation may wait for it for ever.
constexpr int kSynchronousWrites = 3;

constexpr const char *kMemoryRemedy =
    "; keep them \"out-of-core\", or do without them by naming a \"preconditioner\"";

bool workspace_was_short(int error) {
    return error == -8 || error == -9 || error == -11 || error == -14 || error == -15 ||
           error == -17 || error == -20;
}

void check(int error, int detail, const std::string &folder) {
    if (error >= 0) return;
    if (error == -5 || error == -7 || error == -13 || workspace_was_short(error))
        fail(RITZ_OUT_OF_MEMORY, "there is no room for the factors (MUMPS's error ", error, ")",
             kMemoryRemedy);
    if (error == kFileError)
        fail(RITZ_HOST_FAILED, "MUMPS could not write or read the factors in the out-of-core ",
             "folder '", folder, "', which may be full; make room, or name another folder");
    fail(RITZ_INTERNAL_ERROR, "MUMPS failed with INFOG(1) = ", error, " and INFOG(2) = ", detail);
}

}  // namespace

template <Scalar F>
class Mumps<F>::Instance : public Structure<F> {
public:
    Instance(bool symmetric, const std::string &folder) : Structure<F>{}, folder_(folder) {
        if (!folder.empty()) scratch_.emplace(folder);
        this->sym = symmetric ? 2 : 0;
        this->par = 1;
        this->comm_fortran = kWorld;
        require(run(kStart));
        control(kErrorStream) = control(kWarningStream) = control(kReportStream) = -1;
        control(kVerbosity) = 0;
        if (!scratch_) return;
        control(kOutOfCore) = 1;
        this->keep[98] = kSynchronousWrites;
        this->ooc_tmpdir[scratch_->path().copy(this->ooc_tmpdir, sizeof this->ooc_tmpdir - 1)] = 0;
    }
    Instance(const Instance &) = delete;
    Instance &operator=(const Instance &) = delete;
    ~Instance() { run(kEnd); }

    int &control(Control index) { return this->icntl[index - 1]; }
    void require(int error) const { check(error, this->infog[1], folder_); }

    int run(Job what) {
        const auto lock = lock_libraries();
        this->job = what;
        call(*this);
        return this->infog[0];
    }

    // MUMPS reads the matrix only during the job, and writes none of it.
    int run(Job what, const Pattern &pattern, const F *values) {
        auto *entries = reinterpret_cast<decltype(this->a)>(const_cast<F *>(values));
        this->n = Row(pattern.order);
        if (pattern.is_elemental()) {
            this->nelt = Row(pattern.element_starts.size() - 1);
            this->eltptr = const_cast<Row *>(pattern.element_starts.data());
            this->eltvar = const_cast<Row *>(pattern.element_rows.data());
            this->a_elt = entries;
        } else {
            this->nnz = Index(pattern.rows.size());
            this->irn = const_cast<Row *>(pattern.rows.data());
            this->jcn = const_cast<Row *>(pattern.columns.data());
            this->a = entries;
        }
        const int error = run(what);
        this->irn = this->jcn = this->eltptr = this->eltvar = this->perm_in = nullptr;
        this->a = this->a_elt = nullptr;
        return error;
    }

    // INFO(8) includes the extra workspace, and is in millions if negative.
    void note_estimate() {
        const double given = this->info[7];
        millions_ = (given < 0 ? -given : given / kMillion) / (1 + kFirstWorkspace / 100.0);
    }

    // MUMPS would allocate its workspace anew for each shift, and on small pages.
    void lend_workspace() {
        if (scratch_ || millions_ < 1) return;
        const double millions = std::ceil(millions_ * (1 + control(kExtraWorkspace) / 100.0));
        try {
            F *workspace = workspace_.reserve(Index(millions * kMillion));
            this->wk_user = reinterpret_cast<decltype(this->wk_user)>(workspace);
            this->lwk_user = -int(millions);
        } catch (const std::bad_alloc &) {
            if (control(kExtraWorkspace) != kFirstWorkspace)
                fail(RITZ_OUT_OF_MEMORY, "there is no room for the ", millions * sizeof(F),
                     " MB that the factors need", kMemoryRemedy);
            control(kExtraWorkspace) = kLeastWorkspace;
            lend_workspace();
        }
    }

private:
    static constexpr double kMillion = 1e6;

    double millions_ = 0;  // of entries, if no pivot is delayed
    Pages<F> workspace_;
    std::string folder_;
    std::optional<ScratchFolder> scratch_;
};

template <Scalar F>
Mumps<F>::Mumps(const Pattern &pattern, const std::string &folder)
    : instance_(std::make_unique<Instance>(pattern.symmetric, folder)) {
    Instance &mumps = *instance_;
    mumps.control(kElemental) = pattern.is_elemental();
    mumps.control(kExtraWorkspace) = kFirstWorkspace;
    // The analysis serves every shift, so nothing in it may depend on the values.
    mumps.control(kMatching) = mumps.control(kScaling) = 0;
    mumps.control(kOrdering) = mumps.control(kSymmetricOrdering) = 1;
    std::vector<Row> places(std::size_t(pattern.order));
    std::iota(places.begin(), places.end(), 1);
    const auto analyse = [&] {
        mumps.perm_in = places.data();
        mumps.require(mumps.run(kAnalyse, pattern, nullptr));
    };
    analyse();
    const int entries = mumps.infog[19], fronts = mumps.infog[5];  // entries < 0 is in millions
    if (entries > kManyEntries && entries / fronts < kSmallFront) {
        mumps.keep[0] = kMergedPivots;
        analyse();
    }
    mumps.note_estimate();
}

template <Scalar F>
Mumps<F>::~Mumps() = default;

template <Scalar F>
bool Mumps<F>::factor(const Pattern &pattern, const std::vector<F> &values) {
    Instance &mumps = *instance_;
    for (int &extra = mumps.control(kExtraWorkspace);; extra *= 3) {
        mumps.lend_workspace();
        const int error = mumps.run(kFactor, pattern, values.data());
        if (error == kZeroPivot) return false;
        if (workspace_was_short(error) && extra < kMostWorkspace) continue;
        mumps.require(error);
        return true;
    }
}

template <Scalar F>
bool Mumps<F>::tighten_pivoting() {
    auto &threshold = instance_->cntl[0];
    if (threshold >= kStrictestPivoting) return false;
    threshold = Real<F>(std::min(kPivotingStep * threshold, kStrictestPivoting));
    return true;
}

template <Scalar F>
Index Mumps<F>::negative_pivots() const {
    return instance_->infog[11];
}

template <Scalar F>
void Mumps<F>::solve(Block<F> x, bool transpose) {
    Instance &mumps = *instance_;
    mumps.control(kUntransposed) = !transpose;
    mumps.nrhs = Row(x.columns);
    mumps.lrhs = Row(x.ld);
    mumps.rhs = reinterpret_cast<decltype(mumps.rhs)>(x.data);
    // A solve is thousands of small BLAS calls. Unless the fronts are large, threads only slow
    // them, and several times over when another program holds a core. INFOG(11) is the largest
    // front.
    constexpr int kLeastThreadedFront = 4000;
    const int threads = omp_get_max_threads();
    if (mumps.infog[10] < kLeastThreadedFront) omp_set_num_threads(1);
    const int error = mumps.run(kSolve);
    omp_set_num_threads(threads);
    mumps.rhs = nullptr;
    mumps.require(error);
}

#define INSTANTIATE(F) template class Mumps<F>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse

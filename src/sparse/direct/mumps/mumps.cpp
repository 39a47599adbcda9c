#include "sparse/direct/mumps/mumps.hpp"

#include <cmumps_c.h>
#include <dmumps_c.h>
#include <smumps_c.h>
#include <zmumps_c.h>

#include <numeric>
#include <optional>
#include <tuple>

#include "platform/threads.hpp"
#include "sparse/direct/mumps/scratch_folder.hpp"
#include "sparse/direct/system/lock.hpp"
#include "sparse/matrix/base/pages.hpp"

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
    kRefinements = 10,
    kSymmetricOrdering = 12,
    kSequentialRoot = 13,
    kExtraWorkspace = 14,  // in per cent
    kInput = 18,
    kRightSides = 20,
    kSolution = 21,
    kOutOfCore = 22,
    kNullPivots = 24,
    kDeterminant = 33,
    kLowRank = 35,
    kTreeThreads = 48,  // from 5.7 on
};

constexpr int kDistributedInput = 3, kDistributedRightSides = 10;
constexpr int kZeroPivot = -10, kFileError = -90;

// Workspace that is never touched costs no memory, while too little costs a second factorisation.
constexpr int kFirstWorkspace = 50, kLeastWorkspace = 5, kMostWorkspace = 1 << 28;

// A pivot may be this much smaller than the rest of its column.
constexpr double kFirstPivoting = 0.01, kStrictestPivoting = 0.5, kPivotingStep = 8;

// The fronts of a plane problem are so small that a solve spends its time between them. Merging
// fronts up to 10 pivots, where KEEP(1) starts at 5, saves a sixth of it for a fifth more entries.
// Large fronts would gain nothing, and small problems would not repay the second analysis. No
// documented control does this, nor the next.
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

// Every process keeps its own rows, and sorts them by their places.
std::vector<Row> owner_rows_of_places(const Ordering &ordering, const Partition &parts) {
    std::vector<Row> homes(ordering.size()), next;
    for (int rank = 0; rank < parts.group().size(); ++rank) {
        next.push_back(Row(parts.start(rank)));
        for (Index i = parts.start(rank); i < parts.start(rank + 1); ++i)
            homes.data()[ordering.data()[i]] = rank;
    }
    for (Row &home : homes) home = next.data()[home]++;
    return homes;
}

}  // namespace

template <Scalar F>
class Mumps<F>::Instance : public Structure<F> {
public:
    Instance(const Pattern &pattern, const std::string &folder)
        : Structure<F>{}, group_(pattern.parts.shared_group()), folder_(folder) {
        if (!folder.empty()) scratch_.emplace(folder);
        this->sym = pattern.symmetric ? 2 : 0;
        this->par = 1;
        this->comm_fortran = group_->fortran_handle();
    }

    void start() {
        require(run(kStart));
        started_ = true;
        control(kErrorStream) = control(kWarningStream) = control(kReportStream) = -1;
        control(kVerbosity) = 0;
        // The defaults differ between versions. The inertia needs exact factors, and threads over
        // the tree would tie every solve to the number of threads in the analysis.
        control(kRefinements) = control(kNullPivots) = control(kLowRank) = 0;
        control(kTreeThreads) = 0;
        control(kDeterminant) = is_complex<F>;
        this->cntl[0] = Real<F>(kFirstPivoting);
        this->cntl[3] = -1;  // no static pivoting
        if (!scratch_) return;
        control(kOutOfCore) = 1;
        this->keep[98] = kSynchronousWrites;
        this->ooc_tmpdir[scratch_->path().copy(this->ooc_tmpdir, sizeof this->ooc_tmpdir - 1)] = 0;
    }
    Instance(const Instance &) = delete;
    Instance &operator=(const Instance &) = delete;
    ~Instance() {
        if (started_ && Group::can_communicate()) run_now(kEnd);
    }

    int &control(Control index) { return this->icntl[index - 1]; }
    void require(int error) const { check(error, this->infog[1], folder_); }

    int run_now(Job what) {
        const auto lock = lock_libraries();
        this->job = what;
        call(*this);
        return this->infog[0];
    }

    int run(Job what) {
        group_->check_peers({});
        return run_now(what);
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
        } else if (!group_->is_alone()) {
            this->nnz_loc = Index(pattern.rows.size());
            this->irn_loc = const_cast<Row *>(pattern.rows.data());
            this->jcn_loc = const_cast<Row *>(pattern.columns.data());
            this->a_loc = entries;
        } else {
            this->nnz = Index(pattern.rows.size());
            this->irn = const_cast<Row *>(pattern.rows.data());
            this->jcn = const_cast<Row *>(pattern.columns.data());
            this->a = entries;
        }
        const int error = run(what);
        this->irn = this->jcn = this->eltptr = this->eltvar = this->perm_in = nullptr;
        this->irn_loc = this->jcn_loc = nullptr;
        this->a = this->a_elt = this->a_loc = nullptr;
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

    std::shared_ptr<Group> group_;
    bool started_ = false;
    double millions_ = 0;  // of entries, if no pivot is delayed
    Pages<F> workspace_;
    std::string folder_;
    std::optional<ScratchFolder> scratch_;
};

template <Scalar F>
Mumps<F>::Mumps(const Pattern &pattern, const Ordering &ordering, const std::string &folder)
    : instance_(std::make_shared<Instance>(pattern, folder)), parts_(pattern.parts) {
    Instance &mumps = *instance_;
    pattern.group().keep(instance_);
    mumps.start();
    if (!pattern.group().is_alone()) {
        mumps.control(kInput) = kDistributedInput;
        mumps.control(kSequentialRoot) = 1;  // ScaLAPACK would leave its pivots out of the inertia
        owner_rows_ = owner_rows_of_places(ordering, parts_);
    }
    for (Row place = 0; place < pattern.order; ++place)
        if (owner_rows_.empty() || parts_.owns(owner_rows_.data()[place]))
            own_places_.push_back(place + 1);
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
    for (std::optional<Redistribution> &route : solution_routes_) route.reset();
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
    if (!(threshold > 0 && threshold < kStrictestPivoting)) return false;
    threshold = Real<F>(std::min(kPivotingStep * threshold, kStrictestPivoting));
    return true;
}

template <Scalar F>
Index Mumps<F>::negative_pivots() const {
    return instance_->infog[11];
}

template <Scalar F>
Determinant Mumps<F>::determinant() const {
    return {{instance_->rinfog[11], instance_->rinfog[12]}, double(instance_->infog[33])};
}

template <Scalar F>
void Mumps<F>::solve(Block<F> x, bool transpose) {
    if (parts_.group().is_alone()) return run_solve(x, transpose, false);
    Instance &mumps = *instance_;
    const Index pivots = mumps.info[22], ld = std::max<Index>(pivots, 1);  // on this process
    const Block<F> solution{solution_.reserve(ld * x.columns), pivots, x.columns, ld};
    solution_places_.resize(std::size_t(ld));
    mumps.nloc_rhs = Row(x.rows);
    mumps.irhs_loc = x.rows > 0 ? own_places_.data() : solution_places_.data();
    mumps.lsol_loc = Row(ld);
    mumps.isol_loc = solution_places_.data();
    mumps.sol_loc = reinterpret_cast<decltype(mumps.sol_loc)>(solution.data);
    run_solve(x, transpose, true);
    std::optional<Redistribution> &route = solution_routes_[transpose];
    if (!route) {
        solution_places_.resize(std::size_t(pivots));
        for (Row &place : solution_places_) place = owner_rows_.data()[place - 1];
        route.emplace(parts_, solution_places_);
    }
    route->send<F>(solution, x);
}

template <Scalar F>
void Mumps<F>::solve_whole(Block<F> x, bool transpose) {
    run_solve(x, transpose, false);
    parts_.group().broadcast_bytes(std::as_writable_bytes(std::span(x.data, std::size_t(x.rows))),
                                   0);
}

template <Scalar F>
void Mumps<F>::run_solve(Block<F> x, bool transpose, bool distributed) {
    Instance &mumps = *instance_;
    mumps.control(kRightSides) = distributed ? kDistributedRightSides : 0;
    mumps.control(kSolution) = distributed;
    mumps.control(kUntransposed) = !transpose;
    mumps.nrhs = Row(x.columns);
    (distributed ? mumps.lrhs_loc : mumps.lrhs) = Row(x.ld);
    (distributed ? mumps.rhs_loc : mumps.rhs) = reinterpret_cast<decltype(mumps.rhs)>(x.data);
    // A solve is thousands of small BLAS calls. Unless the fronts are large, threads only slow
    // them, and several times over when another program holds a core. INFOG(11) is the largest
    // front.
    constexpr int kLeastThreadedFront = 4000;
    parts_.group().check_peers({});
    const OneThread alone(mumps.infog[10] < kLeastThreadedFront);
    const int error = mumps.run_now(kSolve);
    mumps.rhs = mumps.rhs_loc = mumps.sol_loc = nullptr;
    mumps.irhs_loc = mumps.isol_loc = nullptr;
    mumps.require(error);
}

#define INSTANTIATE(F) template class Mumps<F>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse

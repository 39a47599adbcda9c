#include "solve.hpp"

#include <cmath>
#include <cstdlib>

#include "handles.hpp"
#include "interrupt.hpp"
#include "output_file.hpp"
#include "plot.hpp"
#include "progress.hpp"
#include "text.hpp"
#include "vectors.hpp"

namespace cli {
namespace {

constexpr std::int64_t kDefaultNev = 6;

void check_outputs(const Command &command) {
    std::vector<std::string> taken = command.files;
    for (const auto &[name, value] : command.pencil_options) {
        const bool resumes = name == "start" && is_same_file(value, command.vectors);
        if (name.ends_with("nullspace") || (name == "start" && !resumes)) taken.push_back(value);
    }
    for (const std::string &path : {command.vectors, command.left_vectors, command.plot}) {
        if (path.empty()) continue;
        for (const std::string &other : taken)
            if (is_same_file(path, other))
                throw Refusal(path +
                              ": is named twice, and would be overwritten; choose another name");
        check_writable(path);
        taken.push_back(path);
    }
}

void set_options(const Command &command, const Solver &solver) {
    if (command.verb == Command::Verb::kCount) ritz_set_text(solver.get(), "count-only", "on");
    if (!command.left_vectors.empty()) ritz_set_text(solver.get(), "form", "both");
    for (const auto &[name, value] : command.solver_options)
        ritz_set_text(solver.get(), name.c_str(), value.c_str());
    if (ritz_status(solver.get()) != RITZ_OK)
        throw Refusal(reworded(ritz_message(solver.get()), command));
}

// Finds a slip before the files are read and the pencil is prepared, which can take minutes.
void check_options(const Command &command) {
    const Solver trial(ritz_create(RITZ_REAL64, RITZ_GENERAL, 1, 1));
    set_options(command, trial);
    const std::string form = ritz_get_text(trial.get(), "form");
    if (!command.vectors.empty() && form == "none")
        throw Refusal("--form none leaves no vectors for --vectors to write");
    if (!command.left_vectors.empty() && form != "both")
        throw Refusal("--left-vectors needs --form both, not " + form);
}

// Of an option that the solver has accepted
std::vector<double> numbers_in(const std::string &text) {
    std::vector<double> numbers;
    if (text.find(',') == std::string::npos) return numbers;
    for (std::size_t at = 0; numbers.empty() || at > 0; at = text.find(',', at) + 1)
        numbers.push_back(std::strtod(text.c_str() + at, nullptr));
    return numbers;
}

bool is_polynomial(const Command &command) { return command.verb == Command::Verb::kPolynomial; }

Pencil make_pencil(const Command &command, const std::vector<Matrix> &matrices) {
    const std::int64_t n = order(matrices[0]);
    std::vector<ritz_matrix *> handles;
    for (const Matrix &matrix : matrices) {
        if (const std::int64_t other = order(matrix); other != n)
            throw Refusal(command.files[0] + " has " + std::to_string(n) + " rows, but " +
                          command.files[handles.size()] + " has " + std::to_string(other) +
                          (is_polynomial(command) ? "; all coefficients" : "; A and B") +
                          " must have the same size");
        handles.push_back(matrix.get());
    }
    Pencil pencil(is_polynomial(command)
                      ? ritz_pencil_create_polynomial(int(handles.size()) - 1, handles.data())
                      : ritz_pencil_create(handles[0], handles.size() > 1 ? handles[1] : nullptr));
    ritz_pencil_set_text(pencil.get(), "partition", "auto");
    if (command.option("method") == "pase")  // which needs the levels
        ritz_pencil_set_text(pencil.get(), "preconditioner", "multigrid");
    for (const auto &[name, value] : command.pencil_options)
        ritz_pencil_set_text(pencil.get(), name.c_str(), value.c_str());
    if (total(ritz_pencil_rows(pencil.get())) == 0)
        throw Refusal(reworded(ritz_pencil_message(pencil.get()), command));
    return pencil;
}

// What the pencil says of the matrices, a sentence at a time
std::vector<std::string> notes_of(const Pencil &pencil, const Command &command) {
    const std::string text = ritz_pencil_message(pencil.get());
    std::vector<std::string> notes;
    for (std::size_t at = 0, end = 0; text != "no error" && end != std::string::npos;
         at = end + 2) {
        end = text.find(". ", at);
        notes.push_back(reworded(text.substr(at, end - at), command));
    }
    return notes;
}

// Where the matrices' own structure does not decide, the pencil notes that it takes them as
// general.
bool is_hermitian(const Command &command, const std::vector<Matrix> &matrices,
                  const Pencil &pencil) {
    const std::string structure = command.pencil_option("structure");
    if (structure == "hermitian" || structure == "general") return structure == "hermitian";
    return std::ranges::all_of(matrices,
                               [](const Matrix &matrix) {
                                   return ritz_matrix_structure(matrix.get()) == RITZ_HERMITIAN;
                               }) &&
           std::string_view(ritz_pencil_message(pencil.get())).find("taken as general") ==
               std::string_view::npos;
}

// The values that were asked for, with the defaults filled in
std::string wanted_values(const ritz_solver *solver, std::int64_t nev, bool hermitian) {
    const auto option = [solver](const char *name) {
        return std::string(ritz_get_text(solver, name));
    };
    if (option("interval") != "none") return "all in the interval " + option("interval");
    for (const char *region : {"disc", "box"})
        if (option(region) != "none")
            return "all in the " + std::string(region) + " " + option(region);
    const std::string count = nev == 1 ? "the " : "the " + std::to_string(nev) + " ";
    const std::string target = option("target");
    std::string which = option("which");
    if (which == "nearest" || (which == "auto" && target != "auto"))
        return count + "nearest to " + (target == "auto" ? "0" : target);
    if (which == "above" || which == "below")
        return count + "next " + which + " " + (target == "auto" ? "0" : target);
    if (which == "both-ends") return count + "at both ends";
    if (which != "auto") return count + which + (target == "auto" ? "" : " " + target);
    if (option("degree") != "none")
        return count + "smallest-magnitude, the default for a polynomial";
    if (option("problem") == "buckling")
        return count + "smallest-magnitude, the default for buckling";
    return count + (hermitian ? "smallest, the default for a Hermitian problem"
                              : "largest-magnitude, the default for a general problem");
}

const char *status_word(int status) {
    switch (status) {
    case RITZ_CONVERGED: return "converged";
    case RITZ_NOT_CONVERGED: return "not-converged";
    case RITZ_STOPPED: return "stopped";
    default: return "failed";
    }
}

const char *completeness_word(int completeness) {
    switch (completeness) {
    case RITZ_PROVED: return "proved";
    case RITZ_CHECKED: return "checked";
    default: return "unknown";
    }
}

Pair pair_at(const ritz_solver *solver, std::int64_t i) {
    const int remarks = ritz_remarks(solver, i);
    return {.value = {ritz_value(solver, i), ritz_value_imag(solver, i)},
            .residual = ritz_residual(solver, i),
            .error = ritz_error(solver, i),
            .condition = ritz_left_vector(solver, i) ? std::optional(ritz_condition(solver, i))
                                                     : std::nullopt,
            .at_rounding = (remarks & RITZ_AT_ROUNDING) != 0,
            .cut_cluster = (remarks & RITZ_CUT_CLUSTER) != 0,
            .on_end = (remarks & RITZ_ON_END) != 0,
            .inaccurate = (remarks & RITZ_INACCURATE) != 0,
            .index = std::size_t(i)};
}

void read_outcome(const ritz_solver *solver, const Command &command, Result &result) {
    result.converged = ritz_status(solver) == RITZ_CONVERGED;
    result.status = status_word(ritz_status(solver));
    result.message = result.outcome = reworded(ritz_message(solver), command);
    for (const std::string &note : result.notes) result.message += ". " + note;
    result.method = ritz_method(solver);
    result.reason = reworded(ritz_reason(solver), command);
    result.in_interval = ritz_count(solver);
    result.count_error = ritz_count_error(solver);
    result.complete = completeness_word(ritz_completeness(solver));
    for (std::int64_t i = 0; i < ritz_pairs(solver); ++i)
        if ((ritz_remarks(solver, i) & RITZ_OUTSIDE) == 0 || ritz_schur_form(solver))
            result.pairs.push_back(pair_at(solver, i));
    for (std::int64_t i = 0; i < ritz_estimates(solver); ++i)
        result.estimates.push_back(pair_at(solver, ritz_pairs(solver) + i));
    const auto work = [solver](int job) { return ritz_work(solver, job); };
    result.counts = {{"a", "products with A", work(RITZ_APPLY_A)},
                     {"b", "products with B", work(RITZ_APPLY_B)},
                     {"precondition", "preconditioned vectors", work(RITZ_PRECONDITION)},
                     {"solve", "solves", work(RITZ_SOLVE) + work(RITZ_SOLVE_B)},
                     {"factor", "factorisations", work(RITZ_FACTOR)}};
    if (result.is_polynomial)
        result.counts.insert(result.counts.begin(), {"coefficient", "products with coefficients",
                                                     work(RITZ_APPLY_COEFFICIENT)});
}

class Run {
public:
    explicit Run(const Command &command) : command_(command) {
        check_options(command);
        std::vector<Matrix> matrices;
        for (const std::string &path : command.files) {
            bar_.announce("reading " + path);
            matrices.push_back(read_matrix(path, command));
        }
        bar_.announce("preparing");
        start_ = Clock::now();
        pencil_ = make_pencil(command, matrices);
        result_.notes = notes_of(pencil_, command);
        result_.files = command.files;
        result_.is_polynomial = is_polynomial(command);
        result_.n = order(matrices[0]);
        result_.own_rows = ritz_matrix_rows(matrices[0].get());
        const std::int64_t degree = is_polynomial(command) ? std::ssize(matrices) - 1 : 1;
        result_.disc = numbers_in(command.option("disc"));
        result_.box = numbers_in(command.option("box"));
        const bool takes_all =
            result_.has_region() || !numbers_in(command.option("interval")).empty();
        result_.nev = command.nev.value_or(
            takes_all ? 0 : std::min(kDefaultNev, degree * total(ritz_pencil_rows(pencil_.get()))));
        solver_.reset(ritz_pencil_solver(pencil_.get(), result_.nev));
        set_options(command, solver_);
        result_.wanted =
            wanted_values(solver_.get(), result_.nev, is_hermitian(command, matrices, pencil_));
    }

    const Result &iterate() {
        ritz_solver *solver = solver_.get();
        if (total(bar_.is_shown()) > 0 || !command_.plot.empty()) ritz_offer(solver, RITZ_PROGRESS);
        catch_interrupts();
        // A signal reaches processes at different requests, so together they can only stop.
        const bool winds_up = is_alone() && command_.option("estimates") == "on";
        while (const ritz_request *request = ritz_next(solver)) {
            bar_.follow(*request, expected_pairs());
            if (request->job == RITZ_PROGRESS) history_.record(*request);
            if (request->job == RITZ_FACTOR) note_shift(*request);
            if (request->job == RITZ_FACTOR && is_alone() && !is_interrupted())
                ritz_pencil_analyse(pencil_.get());
            if (winds_up && is_interrupted()) ritz_wind_up(solver);
            const bool stops = !winds_up && is_interrupted();
            if (!stops || !is_alone()) ritz_pencil_answer(pencil_.get(), solver, request);
            if (stops) ritz_stop(solver);
        }
        result_.seconds = seconds_since(start_);
        bar_.clear();
        read_outcome(solver, command_, result_);
        if (ritz_status(solver) < 0 && ritz_pairs(solver) == 0) throw Refusal(result_.message);
        if (command_.verbose)
            complain("method " + result_.method + ": " +
                     (result_.reason.empty() ? "it was named" : result_.reason));
        return result_;
    }

    void write_files() const {
        write_side(command_.vectors, Side::kRight);
        write_side(command_.left_vectors, Side::kLeft);
        if (!command_.plot.empty())
            by_leader([this] {
                const double tolerance = std::atof(ritz_get_text(solver_.get(), "tol"));
                write_plot(command_.plot, result_, history_, tolerance,
                           [this](double value) { return ritz_filter(solver_.get(), value); });
            });
    }

private:
    // A shift of a real problem serves its mirror image too.
    void note_shift(const ritz_request &request) {
        result_.shifts.emplace_back(request.shift[0], request.shift[1]);
        if (request.shift[1] != 0 && ritz_scalar(solver_.get()) == RITZ_REAL64)
            result_.shifts.emplace_back(request.shift[0], -request.shift[1]);
    }

    std::int64_t expected_pairs() const {
        const double count = ritz_count(solver_.get());
        return result_.nev > 0 ? result_.nev : count >= 1 ? std::llround(count) : 1;
    }

    void write_side(const std::string &path, Side side) const {
        if (path.empty()) return;
        if (result_.pairs.empty())
            return complain(path + ": not written, since " +
                            (!result_.converged     ? "no pair converged"
                             : result_.has_region() ? "the region is empty"
                                                    : "the interval is empty"));
        if (side == Side::kLeft && !result_.converged && !result_.pairs.back().condition)
            return complain(path + ": not written, since the solve ended before the left vectors");
        write_vectors(path, side, pencil_.get(), solver_.get(), result_);
    }

    const Command &command_;
    ProgressBar bar_;
    Clock::time_point start_;
    Pencil pencil_;
    Solver solver_;
    History history_;
    Result result_{};
};

}  // namespace

Exit solve(const Command &command) {
    by_leader([&] { check_outputs(command); });
    Run run(command);
    const Result &result = run.iterate();
    command.json ? print_json(result) : print_table(result);
    by_leader(flush_output);
    if (command.json && !result.converged) complain(result.message);
    run.write_files();
    return result.converged ? kConverged : kNotConverged;
}

Exit count(const Command &command) {
    Run run(command);
    const Result &result = run.iterate();
    if (!result.converged) {
        complain(result.message);
        return kNotConverged;
    }
    command.json ? print_count_json(result) : print_count(result);
    if (!command.json)
        for (const std::string &note : result.notes) complain(note);
    return kConverged;
}

}  // namespace cli

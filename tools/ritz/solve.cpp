#include "solve.hpp"

#include <cmath>
#include <cstdlib>

#include "handles.hpp"
#include "hertz.hpp"
#include "interrupt.hpp"
#include "outcome.hpp"
#include "output_file.hpp"
#include "participation.hpp"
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
    taken.insert(taken.end(), {command.participation.value_or(""), command.coordinates});
    std::erase(taken, "");
    for (std::size_t k = 0; k < taken.size(); ++k)  // FILE:NAME
        if (const std::size_t colon = taken[k].rfind(':'); colon != std::string::npos && colon > 0)
            taken.push_back(taken[k].substr(0, colon));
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

void set_options(const Command &command, const std::vector<Setting> &settings,
                 const Solver &solver) {
    if (command.verb == Command::Verb::kCount) ritz_set_text(solver.get(), "count-only", "on");
    if (!command.left_vectors.empty()) ritz_set_text(solver.get(), "form", "both");
    for (const auto &[name, value] : settings)
        ritz_set_text(solver.get(), name.c_str(), value.c_str());
    if (ritz_status(solver.get()) != RITZ_OK)
        throw Refusal(reworded(ritz_message(solver.get()), command));
}

// Finds a slip before the files are read and the pencil is prepared, which can take minutes.
void check_options(const Command &command) {
    const Solver trial(ritz_create(RITZ_REAL64, RITZ_GENERAL, 1, 1));
    set_options(command, command.solver_options, trial);
    if (command.hertz) set_options(command, as_eigenvalues(command), trial);
    const std::string form = ritz_get_text(trial.get(), "form");
    if (!command.vectors.empty() && form == "none")
        throw Refusal("--form none leaves no vectors for --vectors to write");
    if (!command.left_vectors.empty() && form != "both")
        throw Refusal("--left-vectors needs --form both, not " + form);
}

bool is_polynomial(const Command &command) { return command.verb == Command::Verb::kPolynomial; }

bool is_singular(const Command &command) { return command.verb == Command::Verb::kSvd; }

// Gives all the matrices the same rows, if they have labels. Returns a note on those that A lacked.
std::string match_labels(const Command &command, std::vector<Matrix> &matrices) {
    std::vector<Label> own = labels_of(matrices[0], order(matrices[0]));
    const auto match = [&](std::size_t k, std::size_t other) {
        matrices[k] =
            checked(Matrix(ritz_matrix_match(matrices[k].get(), matrices[other].get())), command);
    };
    for (std::size_t k = 1; k < matrices.size(); ++k) match(0, k);
    for (std::size_t k = 1; k < matrices.size(); ++k) match(k, 0);
    std::vector<Label> added = labels_of(matrices[0], order(matrices[0]));
    if (added.size() == own.size()) return "";
    std::ranges::sort(own);
    std::erase_if(added, [&](Label label) { return std::ranges::binary_search(own, label); });
    return command.files[0] + " lacks " + std::to_string(added.size()) + " of the rows, such as " +
           describe(added[0]) + "; they are taken as zero there, unless that file is cut off";
}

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
    Pencil pencil(is_singular(command) ? ritz_pencil_create_svd(handles[0])
                  : is_polynomial(command)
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
        const std::string mismatch = match_labels(command, matrices);
        pencil_ = make_pencil(command, matrices);
        describe_problem(matrices);
        if (!mismatch.empty()) result_.notes.push_back(mismatch);

        solver_.reset(ritz_pencil_solver(pencil_.get(), result_.nev));
        set_options(command, command.hertz ? as_eigenvalues(command) : command.solver_options,
                    solver_);
        if (command.participation)
            add_directions(command, labels_, pencil_.get(), solver_.get(), result_);
        const bool hermitian = is_hermitian(command, matrices, pencil_) && !result_.is_polynomial;
        result_.wanted = wanted_values(command, solver_.get(), result_.nev, hermitian);
        if (command.hertz &&
            std::string_view(ritz_get_text(solver_.get(), "problem")) == "buckling")
            throw Refusal(
                "B is no mass matrix, so the eigenvalues are no frequencies; leave out --hertz");
        const std::string method = command.option("method");
        if (command.hertz && hermitian && method != "arnoldi" && method != "cayley")
            modes_ = std::move(matrices);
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
        if (command_.hertz) add_frequencies(result_, modes_, pencil_.get(), solver);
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
    void describe_problem(const std::vector<Matrix> &matrices) {
        result_.notes = notes_of(pencil_, command_);
        result_.files = command_.files;
        result_.is_polynomial = is_polynomial(command_);
        result_.is_singular = is_singular(command_);
        result_.in_hertz = command_.hertz;
        result_.m = order(matrices[0]);
        result_.own_rows = ritz_matrix_columns(matrices[0].get());
        result_.n = total(result_.own_rows);
        result_.disc = numbers_in(command_.option("disc"));
        result_.box = numbers_in(command_.option("box"));
        if (result_.m == result_.n) labels_ = labels_of(matrices[0], result_.n);
        if (has_repeats(labels_) && (command_.participation || !command_.vectors.empty()))
            result_.notes.emplace_back(
                "rows with the same node and direction are the displacements of the solid nodes "
                "into which a beam's or a shell's node was expanded");

        const std::int64_t degree = result_.is_polynomial ? std::ssize(matrices) - 1 : 1;
        const std::int64_t values =
            degree * std::min(result_.m, total(ritz_pencil_rows(pencil_.get())));
        const bool finds_number = result_.has_region() ||
                                  !numbers_in(command_.option("interval")).empty() ||
                                  !numbers_in(command_.option("mass-share")).empty();
        result_.nev = command_.nev.value_or(finds_number ? 0 : std::min(kDefaultNev, values));
    }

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
        if (side == Side::kLeft && !result_.is_singular && !result_.converged &&
            !result_.pairs.back().condition)
            return complain(path + ": not written, since the solve ended before the left vectors");
        write_vectors(path, side, pencil_.get(), solver_.get(), result_, labels_);
    }

    const Command &command_;
    ProgressBar bar_;
    Clock::time_point start_;
    Pencil pencil_;
    Solver solver_;
    std::vector<Matrix> modes_;  // the matrices, if their rounding is to be told
    std::vector<Label> labels_;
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

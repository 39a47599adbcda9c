#include "info.hpp"

#include <set>

#include "handles.hpp"
#include "report.hpp"

namespace cli {
namespace {

bool says(const Matrix &matrix, const char *words) {
    return std::string_view(ritz_matrix_message(matrix.get())).find(words) !=
           std::string_view::npos;
}

}  // namespace

// Bare numbers are read more surely as a square, so that is tried first.
void info(const Command &command) {
    const std::string &file = command.files[0];
    Matrix matrix(read_own_rows(file, command.layout));
    if (says(matrix, ": holds several matrices")) {
        std::vector<std::string> names;
        while (const char *name = ritz_matrix_name(matrix.get(), std::ssize(names)))
            names.emplace_back(name);
        return command.json ? print_names_json(file, names) : print_names(file, names);
    }
    if (says(matrix, ", which is not square"))
        if (Matrix other(read_own_rows(file, command.layout | RITZ_RECTANGULAR));
            ritz_matrix_status(other.get()) == RITZ_OK)
            matrix = std::move(other);
    matrix = checked(std::move(matrix), command);

    std::set<std::int64_t> nodes;
    for (const Label &label : labels_of(matrix, order(matrix))) nodes.insert(label.node);
    const Description description{
        .file = file,
        .n = order(matrix),
        .columns = total(ritz_matrix_columns(matrix.get())),
        .entries = total(ritz_matrix_entries(matrix.get())),
        .nodes = std::ssize(nodes),
        .is_complex = ritz_matrix_scalar(matrix.get()) == RITZ_COMPLEX128,
        .is_hermitian = ritz_matrix_structure(matrix.get()) == RITZ_HERMITIAN};
    command.json ? print_json(description) : print_table(description);
}

}  // namespace cli

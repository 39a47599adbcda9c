#include "participation.hpp"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace cli {
namespace {

using Column = std::vector<double>;

struct Table {
    std::vector<Column> columns;
    std::vector<Label> labels;
    std::int64_t rows = 0;
};

// Each process reads it whole. Bare numbers are a table, unless only triplets give `rows` rows.
Table read_table(const std::string &path, std::int64_t rows, const Command &command) {
    Matrix matrix(ritz_matrix_read(path.c_str(), RITZ_FROM_ONE | RITZ_RECTANGULAR | RITZ_TABLE));
    if (rows > 0 && ritz_matrix_rows(matrix.get()) != rows)
        if (Matrix other(
                ritz_matrix_read(path.c_str(), RITZ_FROM_ONE | RITZ_RECTANGULAR | RITZ_TRIPLETS));
            ritz_matrix_rows(other.get()) == rows)
            matrix = std::move(other);
    if (total(ritz_matrix_status(matrix.get()) != RITZ_OK) > 0) {
        matrix = checked(std::move(matrix), command);
        throw Refusal(path + ": not every process can read it");
    }
    constexpr std::int64_t kMostColumns = 100;
    const std::int64_t width = ritz_matrix_columns(matrix.get());
    Table table{{}, {}, ritz_matrix_rows(matrix.get())};
    if (width > kMostColumns || (width == table.rows && width > 6))
        throw Refusal(path + ": has " + std::to_string(width) + " columns, like a matrix; put " +
                      "--participation behind the matrices, and give it a few directions");
    if (ritz_matrix_scalar(matrix.get()) != RITZ_REAL64) throw Refusal(path + ": must be real");
    table.labels = labels_of(matrix, table.rows);
    for (std::int64_t j = 0; j < width; ++j) {
        Column unit(std::size_t(width), 0);
        unit[std::size_t(j)] = 1;
        Column &column = table.columns.emplace_back(std::size_t(table.rows));
        ritz_matrix_multiply(matrix.get(), 1, unit.data(), width, column.data(), table.rows);
    }
    return table;
}

std::vector<Column> given_directions(const Command &command, const std::string &path,
                                     const std::vector<Label> &labels, Result &result) {
    const std::int64_t n = result.n;
    Table table = read_table(path, n, command);
    if (table.labels.empty() || labels.empty() || table.labels == labels) {
        if (table.rows == n) return std::move(table.columns);
        throw Refusal(path + ": has " + std::to_string(table.rows) +
                      " rows, but the directions need " + "one for each of the " +
                      std::to_string(n) + " unknowns; for nodes' positions, give --coordinates");
    }
    if (has_repeats(labels) || has_repeats(table.labels))
        throw Refusal(path + ": its labels are not those of the matrices, and some are repeated");
    std::map<Label, std::size_t> rows;
    for (const Label &label : table.labels) rows.emplace(label, rows.size());
    std::vector<Column> columns(table.columns.size(), Column(labels.size()));
    for (std::size_t i = 0; i < labels.size(); ++i)
        for (std::size_t j = 0; j < columns.size() && rows.contains(labels[i]); ++j)
            columns[j][i] = table.columns[j][rows[labels[i]]];
    for (const Label &label : labels) rows.erase(label);
    if (!rows.empty())
        result.notes.push_back(path + " has " + std::to_string(rows.size()) +
                               " rows that the matrices lack, as they do those of supports");
    return columns;
}

// Unlabelled rows are taken to go node by node, with the same unknowns at each.
std::vector<Label> regular_labels(const std::string &path, const Table &nodes, std::int64_t n) {
    const std::int64_t each = n / nodes.rows, dimensions = std::ssize(nodes.columns);
    if (dimensions > 3 || dimensions < 2 || each * nodes.rows != n ||
        (each != dimensions && each != 3 * (dimensions - 1)))
        throw Refusal(path + ": has " + std::to_string(nodes.rows) + " lines of " +
                      std::to_string(dimensions) + " numbers, but the " + std::to_string(n) +
                      " rows have no labels, so it needs \"x y z\" for each " +
                      "3 or 6 of them, or \"x y\" for each 2 or 3; or give --participation FILE");
    std::vector<Label> labels;
    for (std::int64_t i = 0; i < n; ++i) {
        const int place = int(i % each);
        labels.push_back({i / each, dimensions == 2 && place == 2 ? 6 : place + 1});
    }
    return labels;
}

// The columns are taken by their places, so headings must not say otherwise.
void check_axes(const std::string &path) {
    constexpr int kMostTitles = 40;
    if (!std::filesystem::is_regular_file(path)) return;
    std::ifstream file(path);
    std::string line;
    for (int k = 0; k < kMostTitles && std::getline(file, line); ++k) {
        for (char &c : line) c = std::isalnum(std::uint8_t(c)) ? char(std::tolower(c)) : ' ';
        std::istringstream words(line);
        std::string axes;
        for (std::string word; words >> word;)
            if (word == "x" || word == "y" || word == "z") axes += word;
        if (axes.size() > 1 && axes != "xy" && axes != "xyz")
            throw Refusal(path + ": its headings must be x, y and z, in that order");
    }
}

// Three coordinates for each row, which `labels` name if they did not before.
Column points_of(const Command &command, std::vector<Label> &labels, std::int64_t n) {
    const std::string &path = command.coordinates;
    Table nodes = read_table(path, 0, command);
    check_axes(path);
    std::map<double, std::size_t> lines;
    if (labels.empty()) {
        labels = regular_labels(path, nodes, n);
        for (std::int64_t k = 0; k < nodes.rows; ++k) lines.emplace(k, k);
    } else {
        if (nodes.columns.size() != 3 && nodes.columns.size() != 4)
            throw Refusal(path + ": expected lines of \"node x y z\"");
        for (const double node : nodes.columns[0])
            if (node != std::floor(node) || !lines.emplace(node, lines.size()).second)
                throw Refusal(path + ": expected lines of \"node x y z\", with each node once");
        nodes.columns.erase(nodes.columns.begin());
    }
    Column points(3 * labels.size());
    for (std::size_t i = 0; i < labels.size(); ++i) {
        const auto line = lines.find(double(labels[i].node));
        if (line == lines.end() && labels[i].direction >= 1 && labels[i].direction <= 3)
            throw Refusal(path + ": lacks node " + std::to_string(labels[i].node));
        for (std::size_t k = 0; k < nodes.columns.size() && line != lines.end(); ++k)
            points[3 * i + k] = nodes.columns[k][line->second];
    }
    return points;
}

// Without coordinates, only the translations. One that moves no row is left out.
std::vector<Column> rigid_motions(const Command &command, std::vector<Label> labels,
                                  Result &result) {
    const bool has_points = !command.coordinates.empty() && !has_repeats(labels);
    if (!command.coordinates.empty() && !has_points)
        result.notes.emplace_back(
            "rotations are left out, since the files do not say where the expanded nodes lie");
    const Column points =
        has_points ? points_of(command, labels, result.n) : Column(3 * labels.size());
    if (labels.empty())
        throw Refusal(
            "the matrices' files name no nodes and directions; give --participation FILE, or "
            "--coordinates");
    std::vector<std::int32_t> axes;
    axes.reserve(labels.size());
    for (const Label &label : labels)
        axes.push_back(label.direction >= 1 && label.direction <= 6 ? label.direction : 0);
    Column all(6 * axes.size());
    ritz_rigid_motions(result.n, axes.data(), points.data(), all.data());

    constexpr const char *kNames[] = {"x", "y", "z", "rx", "ry", "rz"};
    std::vector<Column> columns;
    for (std::int64_t j = 0; j < (has_points ? 6 : 3); ++j) {
        Column column(all.begin() + j * result.n, all.begin() + (j + 1) * result.n);
        if (std::ranges::count(column, 0.0) == result.n) continue;
        columns.push_back(std::move(column));
        result.directions.push_back({kNames[j], 0});
    }
    if (columns.empty())
        throw Refusal("no row is a displacement along x, y or z; give --participation FILE");
    return columns;
}

}  // namespace

bool has_repeats(std::vector<Label> labels) {
    std::ranges::sort(labels);
    return std::ranges::adjacent_find(labels) != labels.end();
}

void add_directions(const Command &command, const std::vector<Label> &labels, ritz_pencil *pencil,
                    ritz_solver *solver, Result &result) {
    const std::string path = command.participation.value_or("");
    if (!path.empty() && !command.coordinates.empty())
        throw Refusal(
            "give the directions by --participation FILE or by --coordinates, not by both");
    const std::vector<Column> columns = path.empty()
                                            ? rigid_motions(command, labels, result)
                                            : given_directions(command, path, labels, result);
    while (result.directions.size() < columns.size())
        result.directions.push_back({std::to_string(result.directions.size() + 1), 0});

    const std::size_t parts = ritz_scalar(solver) == RITZ_COMPLEX128 ? 2 : 1;
    const auto first = std::size_t(total_before(result.own_rows)),
               own = std::size_t(result.own_rows);
    for (const Column &column : columns) {
        Column given(parts * own), gathered(parts * std::size_t(ritz_rows(solver)));
        for (std::size_t i = 0; i < own; ++i) given[parts * i] = column[first + i];
        ritz_pencil_gather(pencil, 1, given.data(), result.own_rows, gathered.data(),
                           ritz_rows(solver));
        ritz_add_directions(solver, 1, gathered.data(), ritz_rows(solver));
    }
}

}  // namespace cli

// Nastran's DMIG cards, as in a punch file. A matrix has a header,
//
//     DMIG NAME 0 FORM TYPE TOUT POLAR blank NCOL
//
// and for each column a card of its grid point and component, and then four fields for each entry:
// grid point, component, and the two parts of the value. Other cards are passed over.
#include <map>
#include <numbers>

#include "sparse/io/files/bulk_data.hpp"
#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"
#include "sparse/io/files/label_index.hpp"

namespace ritzpack::sparse::files {
namespace {

struct Dmig {
    enum Form { kSquare = 1, kRectangular = 2, kSymmetric = 6, kNumberedColumns = 9 };

    int form = 0;
    bool is_polar = false, is_wanted = false;
    Index stated_columns = 0;
    LabelIndex rows, columns;  // a square matrix uses the first for both

    bool is_square() const { return form == kSquare || form == kSymmetric; }
};

class DmigReader {
public:
    DmigReader(Lines &lines, Choice &choice) : lines_(lines), choice_(choice) {}

    Entries read() {
        BulkData data(lines_, "dmig");
        const Dmig *last = nullptr;  // whose card ends the file
        while (data.next(card_)) {
            last = nullptr;
            if (card_.keyword != "dmig") {
                if (card_.keyword.empty() && !matrices_.empty()) refuse("this line is no card");
                if (card_.keyword == "enddata") break;
            } else if (whole(1, "0 or the column's grid point") == 0) {
                last = &read_header();
            } else {
                last = &read_column();
            }
        }
        if (matrices_.empty()) lines_.refuse("found no header of a DMIG matrix");
        choice_.confirm();
        for (auto &[name, matrix] : matrices_)
            if (matrix.is_wanted)
                matrix.is_square() ? finish_square(matrix, last == &matrix)
                                   : finish_rectangle(matrix);
        return std::move(entries_);
    }

private:
    template <class... Parts>
    [[noreturn]] void refuse(const Parts &...parts) const {
        lines_.refuse_at(card_.line, parts...);
    }

    [[noreturn]] void refuse_field(std::size_t k, const char *what) const {
        refuse("expected ", what, " in this card, found ", excerpt(card_[k]),
               lines_.is_open_ended() ? "; the file seems to be cut off" : "");
    }

    std::int32_t whole(std::size_t k, const char *what, bool may_be_blank = false) const {
        if (may_be_blank && card_[k].empty()) return 0;
        const auto number = parse_whole(card_[k]);
        if (!number || *number < 0 || card_[k].find('.') != kNowhere) refuse_field(k, what);
        return *number;
    }

    // Nastran may leave out the letter of any exponent.
    double real(std::size_t k) {
        std::string text = lower_case(card_[k]);
        const std::size_t sign = text.find_first_of("+-", 1);
        if (sign != kNowhere && text.find_first_of("ed") == kNowhere) text.insert(sign, 1, 'e');
        const auto number = parse_real(text);
        if (!number || !std::isfinite(*number)) refuse_field(k, "a value");
        watch_.see(lines_, card_[k]);
        return *number;
    }

    Label label(std::size_t k) const {
        const Label found{whole(k, "a grid point"), whole(k + 1, "a component", true)};
        if (found.direction > 6) refuse_field(k + 1, "a component from 0 to 6");
        return found;
    }

    const Dmig &read_header() {
        const auto [place, is_new] = matrices_.try_emplace(lower_case(card_[0]));
        if (!is_new) refuse("matrix ", excerpt(card_[0]), " has a second header");
        Dmig &matrix = place->second;
        matrix.form = whole(2, "the form");
        if (!matrix.is_square() && matrix.form != Dmig::kRectangular &&
            matrix.form != Dmig::kNumberedColumns)
            refuse_field(2, "the form 1, 2, 6 or 9");
        const int type = whole(3, "the type");
        if (type < 1 || type > 4) refuse_field(3, "a type from 1 to 4");
        matrix.is_polar = type > 2 && whole(5, "POLAR", true) > 0;
        matrix.stated_columns = whole(7, "the number of columns", true);
        matrix.is_wanted = choice_.meets(card_[0], true);
        if (matrix.is_wanted && type > 2) entries_.field = Field::kComplex;
        return matrix;
    }

    const Dmig &read_column() {
        const auto place = matrices_.find(lower_case(card_[0]));
        if (place == matrices_.end()) refuse("matrix ", excerpt(card_[0]), " has no header above");
        Dmig &matrix = place->second;
        if (!card_[3].empty()) refuse_field(3, "a blank field after the column's component");
        const Row column = (matrix.is_square() ? matrix.rows : matrix.columns)(label(1));
        Index count = 0;
        for (std::size_t k = 4; k < card_.fields.size(); k += 4) {
            if (card_[k].empty() && card_[k + 1].empty() && card_[k + 2].empty() &&
                card_[k + 3].empty())
                continue;
            const Row row = matrix.rows(label(k));
            std::complex<double> value = real(k + 2);
            if (!card_[k + 3].empty()) value.imag(real(k + 3));
            if (matrix.is_polar)
                value = value.real() *
                        std::polar(1.0, std::fmod(value.imag(), 360) * std::numbers::pi / 180);
            if (matrix.is_wanted && value.imag() != 0 && entries_.field != Field::kComplex)
                refuse(
                    "the header says that the matrix is real, but an entry has an imaginary part");
            if (matrix.is_wanted) entries_.add(row, column, value);
            ++count;
        }
        if (count == 0) refuse("this column has no entry; the file seems to be cut off");
        return matrix;
    }

    // A row without entries is left out. Matrices of the same stated order share their rows.
    void finish_square(Dmig &matrix, bool ends_file) {
        const Labels own = matrix.rows.ascending();
        for (const auto &[name, other] : matrices_)
            if (&other != &matrix && other.is_square() && matrix.stated_columns > 0 &&
                other.stated_columns == matrix.stated_columns)
                for (const Label &one : other.rows.labels()) matrix.rows(one);
        // Columns ascend, so a cut loses the last nodes. A lumped mass only lacks their rotations.
        const bool lacks_last = std::ranges::any_of(matrix.rows.labels(), [&](const Label &one) {
            return !own.empty() && own.back() < one && one.direction <= 3;
        });
        if (ends_file && (lacks_last || std::ssize(matrix.rows.labels()) < matrix.stated_columns))
            lines_.refuse("the file ends after ", own.size(), " of the ", matrix.stated_columns,
                          " rows that the header states, so it seems to be cut off; if the others ",
                          "are empty, end it with ENDDATA");
        matrix.rows.finish(entries_, lines_.where());
        if (matrix.form != Dmig::kSymmetric) return;
        entries_.mirror = Mirror::kSymmetric;
        if (entries_.has_opposite_entries())
            lines_.source().refuse(
                "a symmetric DMIG has each pair of entries once, but this one has ",
                "some on both sides of the diagonal; keep one, or write form 1");
    }

    void finish_rectangle(const Dmig &matrix) {
        const Labels &columns = matrix.columns.labels();
        const bool are_numbered =
            matrix.form == Dmig::kNumberedColumns && std::ranges::all_of(columns, [&](Label one) {
                return one.direction == 0 && one.node <= matrix.stated_columns;
            });
        matrix.rows.renumber(entries_, &Entries::Entry::row);
        if (are_numbered)
            for (Entries::Entry &entry : entries_.list)
                entry.column = at(columns, entry.column).node - 1;
        else
            matrix.columns.renumber(entries_, &Entries::Entry::column);
        entries_.labels = matrix.rows.ascending();
        entries_.set_size(lines_.where(), std::ssize(entries_.labels),
                          are_numbered ? matrix.stated_columns : std::ssize(columns));
        entries_.make_room(lines_.where(), double(entries_.list.size()));
    }

    Lines &lines_;
    Choice &choice_;
    BulkCard card_;
    std::map<std::string, Dmig> matrices_;
    Entries entries_;
    CutOffWatch watch_;
};

}  // namespace

bool has_dmig(const Texts &first_lines) {
    return std::ranges::any_of(first_lines, [](std::string_view line) {
        if (line.empty() || is_digit(line[0])) return false;
        const Texts word = words(line, " \t\r,;*\"");
        return word.size() > 2 && lower_case(word[0]) == "dmig" && is_digit(word[2][0]);
    });
}

Entries read_dmig(Lines &lines, Choice &choice) { return DmigReader(lines, choice).read(); }

}  // namespace ritzpack::sparse::files

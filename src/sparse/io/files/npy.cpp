// After a mark, a version and a length comes a Python dictionary, such as
// {'descr': '<f8', 'fortran_order': False, 'shape': (3, 3)}, and then the data.
#include "sparse/io/files/npy.hpp"

#include "sparse/io/files/fields.hpp"
#include "sparse/io/files/formats.hpp"

namespace ritzpack::sparse::files {
namespace {

// The dictionary from the value of this key on
std::string_view value_of(const Bytes &bytes, std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == kNowhere) bytes.refuse("the header of the NumPy array has no ", key);
    return trimmed(header.substr(colon + 1));
}

}  // namespace

NpyArray::NpyArray(Bytes &bytes) : bytes_(bytes) {
    constexpr double kLongestHeader = 1 << 16, kLongestSide = 1e18;
    const std::string_view mark = bytes.text(8);
    if (!mark.starts_with("\x93NUMPY") || mark[6] < 1 || mark[6] > 3)
        bytes.refuse("is not a NumPy array of version 1, 2 or 3");
    const double length = bytes.number({'u', mark[6] == 1 ? 2U : 4U, false});
    if (length > kLongestHeader)
        bytes.refuse("the header is longer than the limit of ", kLongestHeader, " bytes");
    const std::string_view header = bytes.text(std::size_t(length));

    const std::string_view type = value_of(bytes, header, "descr");
    description_ = type.substr(0, type.find_first_of(",}"));
    if (const Texts word = words(description_, "'\" "); word.size() == 1 && word[0].size() > 2) {
        kind_ = word[0][1];
        item_ = std::size_t(std::max(parse_whole(word[0].substr(2)).value_or(0), 0));
        const char kind = kind_ == 'c' ? 'f' : kind_ == 'b' ? 'u' : kind_;
        if (kind == 'f' || kind == 'i' || kind == 'u')
            type_ = {kind, is_complex() && item_ % 2 == 0 ? item_ / 2 : item_, word[0][0] == '>'};
    }
    is_by_columns = value_of(bytes, header, "fortran_order").starts_with("True");
    const std::string_view sides = value_of(bytes, header, "shape");
    if (!sides.starts_with('(') || sides.find(')') == kNowhere)
        bytes.refuse("the array's shape is damaged");
    for (const std::string_view side : words(sides.substr(0, sides.find(')')), "(, L")) {
        shape.push_back(parse_real(side).value_or(-1));
        if (!std::ranges::all_of(side, is_digit) || shape.back() > kLongestSide || shape.size() > 3)
            bytes.refuse("the array's shape, ", excerpt(sides.substr(0, sides.find(')') + 1)),
                         ", is that of no matrix");
    }
}

double NpyArray::count() const {
    double product = 1;
    for (const double side : shape) product *= side;
    return product;
}

void NpyArray::require_numbers() const {
    if (!holds_numbers())
        bytes_.refuse("the array's type is ", excerpt(description_),
                      "; save it as integers, or as ",
                      "real or complex numbers of single or double precision");
}

// An archive tests its checksum when the end is read.
void NpyArray::finish() {
    if (!bytes_.peek(1).empty())
        bytes_.refuse("more data follow the array than its header promises");
}

std::string NpyArray::text() {
    constexpr std::size_t kLongest = 16;
    if ((kind_ != 'S' && kind_ != 'U') || item_ > kLongest || count() != 1)
        bytes_.refuse("expected a word");
    std::string word(bytes_.text(item_ * (kind_ == 'U' ? 4 : 1)));
    std::erase(word, '\0');
    finish();
    return word;
}

std::vector<double> NpyArray::numbers() {
    require_numbers();
    std::vector<double> all = bytes_.numbers(count() * (is_complex() ? 2 : 1), type_, "numbers");
    finish();
    return all;
}

std::vector<double> NpyArray::indices() {
    if (kind_ != 'i' && kind_ != 'u')
        bytes_.refuse("expected integers, found ", excerpt(description_));
    return numbers();
}

Entries NpyArray::matrix() {
    require_numbers();
    if (shape.empty() || shape.size() > 2)
        bytes_.refuse("the array has ", shape.size(), " dimensions; a matrix has two");
    Entries entries;
    if (is_complex()) entries.field = Field::kComplex;
    entries.set_size(bytes_.where, Index(shape[0]), shape.size() == 2 ? Index(shape[1]) : 1);
    bytes_.expect(count(), type_, "entries");
    entries.make_room(bytes_.where, count());
    const Index inner = is_by_columns ? entries.rows : entries.columns;
    for (Index k = 0; k < entries.rows * entries.columns; ++k) {
        std::complex<double> value = bytes_.number(type_);
        if (is_complex()) value.imag(bytes_.number(type_));
        const Index slow = k / inner, fast = k % inner;
        entries.add_checked(bytes_.where, double(is_by_columns ? fast : slow),
                            double(is_by_columns ? slow : fast), value);
    }
    finish();
    return entries;
}

Entries read_npy(Source &source) {
    Bytes bytes(source);
    return NpyArray(bytes).matrix();
}

}  // namespace ritzpack::sparse::files

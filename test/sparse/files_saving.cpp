// Files as people save them give what clean ones give, and damaged ones give no matrix.
#include <zlib.h>

#include <random>

#include "sparse/files.hpp"

using namespace test::files;

namespace {

struct Sample {
    Dense matrix;
    std::string matrix_market, harwell_boeing, triplets;
};

template <class... Values>
std::string printed(const char *format, Values... values) {
    char text[100];
    std::snprintf(text, sizeof text, format, values...);
    return text;
}

// A full random matrix with entries of any size, in all three formats.
Sample sample(int n, unsigned seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    Sample made{Dense(n, Dense::value_type(n)), "", "", ""};
    std::string starts = "     1\n", rows, values;
    for (int j = 0; j < n; ++j) {
        starts += printed("%6d\n", 1 + (j + 1) * n);
        for (int i = 0; i < n; ++i) {
            const double size = std::pow(10.0, 30 * uniform(random));
            const double value = size * uniform(random);
            made.matrix[i][j] = value;
            made.triplets += printed("%d %d %.16e\n", i + 1, j + 1, value);
            rows += printed(i + 1 < n ? "%3d" : "%3d\n", i + 1);
            values += printed("%23.16e\n", value);
        }
    }
    const std::string sizes = printed("%d %d %d", n, n, n * n);
    made.matrix_market = market("coordinate real general", sizes + "\n" + made.triplets);
    made.harwell_boeing = printed("Random\n%d %d %d %d\n", n * n + 2 * n + 1, n + 1, n, n * n) +
                          "RUA " + sizes + printed(" 0\n(1I6) (%dI3) (1E23.16)\n", n) + starts +
                          rows + values;
    return made;
}

std::string replaced(const std::string &text, char from, const std::string &to) {
    std::string changed;
    for (const char c : text) changed += c == from ? to : std::string(1, c);
    return changed;
}

std::string upper_case(std::string text) {
    for (char &c : text) c = char(std::toupper(c));
    return text;
}

std::string widened(const std::string &text, std::size_t before, std::size_t after) {
    std::string wide;
    for (const char c : text) wide.append(before, '\0').append(1, c).append(after, '\0');
    return wide;
}

std::string packed(const std::string &text) {
    std::string bytes(text.size() + 100, '\0');
    z_stream stream{};
    deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
    stream.next_in = reinterpret_cast<Bytef *>(const_cast<char *>(text.data()));
    stream.avail_in = text.size();
    stream.next_out = reinterpret_cast<Bytef *>(bytes.data());
    stream.avail_out = bytes.size();
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END);
    bytes.resize(stream.total_out);
    deflateEnd(&stream);
    return bytes;
}

std::vector<std::string> ways_to_save(const std::string &text) {
    const std::string windows = replaced(text, '\n', "\r\n");
    return {text,
            windows,
            replaced(text, '\n', "\r"),
            replaced(text, '\n', " \n\n"),
            replaced(text, ' ', "\t"),
            upper_case(text),
            text.substr(0, text.size() - 1),
            "Stiffness of the caf\xC3\xA9's roof\n" + text,
            "\xEF\xBB\xBF" + text,
            "\xFF\xFE" + widened(windows, 0, 1),
            "\xFE\xFF" + widened(text, 1, 0),
            widened(text, 0, 1),
            std::string("\xFF\xFE\0\0", 4) + widened(text, 0, 3),
            packed(text),
            packed(text.substr(0, 20)) + packed(text.substr(20)),
            packed("\xFF\xFE" + widened(text, 0, 1))};
}

}  // namespace

// The larger matrix spans several of the reader's pieces.
TEST(every_way_to_save_a_file_gives_the_same_bits) {
    for (const int n : {1, 3, 110}) {
        const Sample made = sample(n, n);
        for (const std::string &text : {made.matrix_market, made.harwell_boeing, made.triplets})
            for (const std::string &saved : ways_to_save(text)) check_reads(saved, made.matrix);
    }
}

TEST(a_file_with_a_header_is_refused_wherever_it_is_cut) {
    const Sample made = sample(3, 1);
    for (const std::string &text : {made.matrix_market, made.harwell_boeing}) {
        for (std::size_t length = 0; length + 1 < text.size(); ++length) {
            const std::string cut = text.substr(0, length);
            const test::Context context(cut);
            CHECK(read(cut).status == RITZ_BAD_ARGUMENT);
        }
        check_refused(text.substr(0, text.size() - 5), "cut off");
        check_refused(text.substr(0, text.rfind('\n', text.size() - 2) + 1), "cut off");
    }
}

TEST(triplets_that_are_cut_inside_a_line_are_refused) {
    const std::string text = sample(3, 2).triplets;
    for (std::size_t length = text.rfind('\n', text.size() - 2) + 2; length + 1 < text.size();
         ++length)
        check_refused(text.substr(0, length), "cut off");
}

TEST(a_cut_shows_among_many_numbers_of_uneven_length) {
    std::string text = market("array real general", "12 12\n");
    for (int k = 1; k <= 144; ++k) text += printed("%.17g\n", std::sin(k));
    CHECK(read(text.substr(0, text.size() - 1)).status == RITZ_OK);
    check_refused(text.substr(0, text.size() - 9), "cut off");
}

TEST(damaged_gzip_is_refused) {
    std::string bytes = packed(sample(3, 3).harwell_boeing);
    for (std::size_t length = 2; length < bytes.size(); ++length)
        check_refused(bytes.substr(0, length), "cut off");
    bytes[bytes.size() - 6] ^= 1;
    check_refused(bytes, "damaged");
}

TEST(a_header_that_claims_too_much_is_refused_at_its_line) {
    check_refused(market("coordinate real general", "9 9 99999999999\n1 1 1\n"),
                  "line 2: the header promises");
    check_refused(market("array real general", "2000000000 2000000000\n1\n"),
                  "line 2: the header promises");
    check_refused(market("coordinate real general", "3000000000 3000000000 0\n"),
                  "from 1 to 2147483646");
    check_refused(market("coordinate real general", "1 1 99999999999999999999999\n"),
                  "far too large");
    check_refused("Title\n1 1 1 1\nRUA 9 9 99999999999 0\n", "line 3: the header promises");
    check_refused("1 1 1\n3000000000 3000000000 1\n", "line 2: an index is beyond the limit");
}

TEST(what_is_no_matrix_file_is_named_for_what_it_is) {
    check_refused("", "is empty");
    check_refused("PK\x03\x04....", "zip archive");
    check_refused("MATLAB 5.0 MAT-file", "MATLAB");
    check_refused(std::string("\x7F"
                              "ELF\0\0\0",
                              7),
                  "is not text");
    check_refused("Dear reader,\nthis is a letter.\n", "found no matrix");
    check_refused(std::string(3 << 20, '1'), "longer than the limit");
    CHECK_CONTAINS(read_path(".").message, "is a folder");
    CHECK_CONTAINS(read_path("absent.mtx").message, "absent.mtx: cannot be opened");
    ritz_matrix *matrix = ritz_matrix_read(nullptr, 0);
    CHECK(ritz_matrix_status(matrix) == RITZ_BAD_ARGUMENT);
    ritz_matrix_destroy(matrix);
}

// Each format gives the matrix that its definition says, or a refusal that names the cause.
#include "sparse/files.hpp"

using namespace test::files;
using namespace std::complex_literals;

namespace {

Dense second_difference() { return {{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}}; }

std::string boeing(const std::string &type_and_sizes, const std::string &formats,
                   const std::string &body) {
    return "A title\n 3 1 1 1\n" + type_and_sizes + "\n" + formats + "\n" + body;
}

std::string boeing_diagonal(const std::string &format, const std::string &values) {
    return boeing("RUA 2 2 2 0", "(3I2) (2I2) " + format, " 1 2 3\n 1 2\n" + values + "\n");
}

}  // namespace

TEST(matrix_market_coordinates_are_mirrored_as_the_banner_says) {
    check_reads(market("coordinate real general", "2 2 2\n2 1 3\n1 1 .5\n"), {{0.5, 0}, {3, 0}});
    check_reads(market("coordinate integer symmetric", "2 2 1\n2 1 3\n"), {{0, 3}, {3, 0}});
    check_reads(market("coordinate real symmetric", "2 2 1\n1 2 3\n"), {{0, 3}, {3, 0}});
    check_reads(market("coordinate real skew-symmetric", "2 2 1\n2 1 3\n"), {{0, -3}, {3, 0}});
    check_reads(market("coordinate complex symmetric", "2 2 1\n2 1 0 3\n"), {{0, 3i}, {3i, 0}});
    check_reads(market("coordinate complex hermitian", "2 2 1\n2 1 0 3\n"), {{0, -3i}, {3i, 0}});
    check_reads(market("coordinate real general", "1 1 0\n"), {{0}});
}

TEST(matrix_market_arrays_go_by_columns) {
    check_reads(market("array real general", "2 2\n1\n2\n3\n4\n"), {{1, 3}, {2, 4}});
    check_reads(market("array real symmetric", "3 3\n2\n-1\n0\n2\n-1\n2\n"), second_difference());
    check_reads(market("array real skew-symmetric", "3 3\n1\n2\n3\n"),
                {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}});
    check_reads(market("array complex hermitian", "2 2\n1 0\n0 2\n3 0\n"), {{1, -2i}, {2i, 3}});
}

TEST(repeated_entries_add_up_except_in_a_pattern) {
    check_reads(market("coordinate real general", "1 1 2\n1 1 2\n1 1 3\n"), {{5}});
    check_reads(market("coordinate pattern symmetric", "2 2 2\n2 1\n2 1\n"), {{0, 1}, {1, 0}});
    check_refused(market("coordinate real general", "1 1 2\n1 1 1e308\n1 1 1e308\n"), "add up");
}

TEST(numbers_are_read_as_c_and_fortran_print_them) {
    const std::pair<const char *, double> spellings[] = {
        {"+1.5", 1.5},     {"15.", 15},    {"-.15E+1", -1.5},
        {"0.15D+01", 1.5}, {"15d-1", 1.5}, {"0.15-100", 0.15e-100},
        {"1e-400", 0},     {"0.1", 0.1},   {"7 % seven", 7}};
    for (const auto &[text, value] : spellings)
        check_reads(market("array real general", "1 1\n") + text + "\n", {{value}});
    for (const char *text :
         {"nan", "inf", "1e400", "1.5x", "1-2", "--1", "+-1", "1e", "0x10", "****"})
        check_refused(market("array real general", "1 1\n") + text + "\n",
                      "line 3: expected a value");
}

TEST(a_broken_matrix_market_file_gets_its_line_and_what_was_expected) {
    const auto general = [](const char *body) { return market("coordinate real general", body); };
    check_refused(market("coordinate real", ""), "line 1: expected a banner");
    check_refused(market("coordinate quaternion general", ""), "real, integer, complex or pattern");
    check_refused(general("2 2\n"), "line 2: expected the number of entries");
    check_refused(general("2 3 0\n"), "line 2: the matrix is 2 by 3, which is not square");
    check_refused(general("0 0 0\n"), "from 1 to");
    check_refused(general("2 2 1\n% note\n3 1 1\n"), "line 4: entry (3, 1) lies outside");
    check_refused(general("2 2 1\n1.5 1 1\n"), "line 3: expected a row index, found \"1.5\"");
    check_refused(general("2 2 1\n1 -1 1\n"), "line 3: expected a column index");
    check_refused(general("2 2 1\n1 1\n"), "line 3: expected a value");
    check_refused(general("2 2 1\n1 1 1 1\n"), "line 3: expected the line to end");
    check_refused(general("2 2 1\n1 1 1\n2 2 1\n"), "line 4: expected the file to end");
    check_refused(market("coordinate real skew-symmetric", "2 2 1\n1 1 1\n"), "zero diagonal");
    check_refused(market("coordinate complex hermitian", "2 2 1\n1 1 1 1\n"), "real diagonal");
}

TEST(an_ambiguous_matrix_market_file_is_refused_with_the_cause) {
    check_refused(market("coordinate real general", "2 2 1\n1 1 2,5\n"), "decimal comma");
    check_refused(market("array complex general", "1 1\n2,5\n"), "decimal comma");
    check_refused(market("coordinate real general", "2 2 1\n0 0 1\n"), "counts from 0");
    check_refused(market("coordinate real symmetric", "2 2 2\n2 1 1\n1 2 1\n"), "both triangles");
}

TEST(harwell_boeing_fields_are_read_by_width) {
    check_reads(boeing("rsa 3 3 5 0", "(4i1) (5i1) (3d8.1)",
                       "1356\n12233\n 0.2D+01-0.1D+01 0.2D 01\n-0.1D+01 0.2D+01\n"),
                second_difference());
    check_reads(boeing_diagonal("(2(1X,ES7.1E2))", " 1.0E+00 2.0E+00"), {{1, 0}, {0, 2}});
    check_reads(boeing_diagonal("(2E25.16)", "1.0E+00 2.0E+00"), {{1, 0}, {0, 2}});
    check_reads(boeing("CHA 2 2 1 0", "(3I2) (1I2) (2F4.1)", " 1 2 2\n 2\n 0.0 3.0\n"),
                {{0, -3i}, {3i, 0}});
    check_reads(boeing("IZA 2 2 1 0", "(3I2) (1I2) (1I2)", " 1 2 2\n 2\n 3\n"), {{0, -3}, {3, 0}});
}

TEST(a_scale_factor_applies_only_where_there_is_no_exponent) {
    for (const char *format : {"(1P,2D9.2)", "(1P2D9.2)"})
        check_reads(boeing_diagonal(format, " 2.00D+00    30.00"), {{2, 0}, {0, 3}});
}

TEST(right_hand_sides_are_passed_over) {
    check_reads(
        "Title\n 4 1 1 1 1\nRUA 1 1 1 7\n(2I2) (1I2) (1F4.1) (1F4.1)\nF 1 0\n 1 2\n 1\n 2.0\n "
        "9.0\n",
        {{2}});
}

TEST(elements_are_added_up) {
    const std::string indices = " 1 3 5\n 1 2 3 2\n";
    check_reads(
        boeing("RSE 3 2 4 6", "(3I2) (4I2) (6F5.1)", indices + "  2.0 -1.0  1.0  2.0 -1.0  1.0\n"),
        second_difference());
    check_reads(
        boeing("RUE 3 2 4 8", "(3I2) (4I2) (8F3.0)", indices + " 1. 2. 3. 4. 5. 6. 7. 8.\n"),
        {{1, 3, 0}, {2, 12, 6}, {0, 7, 5}});
    check_reads(boeing("PSE 3 2 4 0", "(3I2) (4I2)", indices), {{1, 1, 0}, {1, 1, 1}, {0, 1, 1}});
    check_reads(boeing("RSE 1 1 2 3", "(2I2) (2I2) (3F3.0)", " 1 3\n 1 1\n 1. 2. 4.\n"), {{9}});
    check_refused(boeing("RSE 3 2 4 7", "(3I2) (4I2) (6F5.1)", indices), "promises 7");
}

TEST(a_broken_harwell_boeing_file_gets_its_line_and_what_was_expected) {
    const auto pattern = [](const char *body) {
        return boeing("PUA 2 2 2 0", "(3I2) (2I2)", body);
    };
    check_refused(boeing("RRA 2 3 0 0", "", ""),
                  "line 3: the matrix is 2 by 3, which is not square");
    check_refused(boeing_diagonal("(2A8)", ""), "line 4: expected a Fortran format");
    check_refused(boeing_diagonal("", ""), "line 4: expected 3 Fortran formats");
    check_refused(pattern(" 1 3 2\n 1 2\n"), "line 5: expected number 3 of the pointers");
    check_refused(pattern(" 1 2 2\n 1 2\n"), "line 5: expected the last pointer to be 3");
    check_refused(pattern(" 0 1 2\n 0 1\n"), "counts from 1");
    check_refused(pattern(" 1 2 3\n 1 3\n"), "line 6: expected number 2 of the row indices");
    check_refused(pattern(" 1 2 3\n 1 2 2\n"), "line 6: expected only 2");
    check_refused(boeing_diagonal("(2F4.1)", " 1,0 2,0"), "decimal comma");
    check_refused(boeing_diagonal("(2F4.1)", "  10  20"), "no decimal point");
    check_refused(boeing("PSA 2 2 2 0", "(3I2) (2I2)", " 1 2 3\n 2 1\n"), "both triangles");
}

TEST(triplets_come_with_any_usual_separator) {
    for (const char *text : {"1 2 3\n2 1 4.5\n", "1,2,3\n2,1,4.5\n", "1, 2, 3,\n,,\n2 ,1 ,4.5\n",
                             "1;2;3\n2;1;4.5\n", "\"1\",\"2\",\"3\"\n2,1,4.5\n",
                             "row,col,value\n1,2,3\n2,1,4.5\n", "2D flow\n# note\n1 2 3\n2 1 4.5\n",
                             "1.0e+00 2.0e+00 3.0e+00\n2.0e+00 1.0e+00 4.5e+00\n"})
        check_reads(text, {{0, 3}, {4.5, 0}});
    check_reads("1 2 0 3\n2 1 4 0\n", {{0, 3i}, {4, 0}});
}

TEST(the_layout_says_how_to_take_triplets) {
    check_reads("0 1 3\n1 0 4\n", {{0, 3}, {4, 0}}, 0);
    check_reads("1 2 3\n2 2 4\n", {{0, 3}, {3, 4}}, RITZ_FROM_ONE | RITZ_TRIANGLE);
    check_reads("1 2 3\n2 2 4\n2 1 0\n", {{0, 3}, {0, 4}}, RITZ_FROM_ONE | RITZ_TRIPLETS);
    check_reads(market("array real general", "2 2\n1\n2\n3\n4\n"), {{1, 3}, {2, 4}}, RITZ_TRIANGLE);
    CHECK(read("1 1 1\n", RITZ_STREAMED).status == RITZ_BAD_ARGUMENT);
}

TEST(headings_say_which_columns_hold_the_triplets) {
    check_reads("col,row,value\n1,2,3\n2,1,4\n", {{0, 4}, {3, 0}});
    check_reads("i j value weight\n1 1 3 4\n", {{3}});
}

TEST(ambiguous_triplets_are_refused_with_the_way_to_say_what_is_meant) {
    check_refused("1 1 2\n1 2 3.0\n2 2 4\n", "--symmetric");
    check_refused("1 1 2\n1 2 3\n2 2 4\n", "--triplets or --table");
    check_refused("1 2 3\n2 1 3\n", "both triangles", RITZ_FROM_ONE | RITZ_TRIANGLE);
    check_refused("0 0 1\n1 1 1\n", "line 1: an index is 0");
    check_refused("1 1 1\n2 2 1\n", "no index is 0", 0);
    for (const char *text :
         {"1 1 2,5\n", "1;1;2,5\n", "1,1,2,5\n", "1,1,2\n2,2,2,5\n", "1,1,2,5\n2,2,2\n"})
        check_refused(text, "decimal comma");
    check_refused("2 2 2\n1 1 5.5\n2 2 6\n", "line 1: this could be an entry or the matrix's size");
    check_refused("1 2 1\n2 1 1.5\n2 3 1\n", "not square");
    check_refused("i j stiffness weight\n1 1 3 4\n", "line 1: the headings");
    check_refused("1 x 2\n2 2 1\n", "line 1: expected a column index");
}

TEST(calculix_files_are_a_triangle_of_the_size_that_the_job_lists) {
    const std::string two_columns = "1 1  2.0e+00\n1 2 -1.0e+00\n2 2  2.0e+00\n";
    const std::string whole = two_columns + "2 3 -1.0e+00\n3 3  2.0e+00\n";
    CHECK(read(whole, 0, ".mas").matrix == second_difference());
    const File unknowns(scratch_name(".dof"), "7.1\n7.2\n7.3\n");
    CHECK(read(whole, 0, ".sti").matrix == second_difference());
    CHECK_CONTAINS(read(two_columns, 0, ".sti").message, "lists 3 unknowns");
}

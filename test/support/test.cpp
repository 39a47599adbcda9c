#include "support/test.hpp"

#include <CUnit/Basic.h>

#include <cstdio>
#include <cstring>
#include <sstream>
#include <vector>

namespace test {
namespace {

struct Entry {
    const char *file;
    const char *name;
    void (*body)();
};

std::vector<Entry> &entries() {
    static std::vector<Entry> list;
    return list;
}

std::vector<std::string> &contexts() {
    static std::vector<std::string> list;
    return list;
}

std::vector<std::string> &skips() {
    static std::vector<std::string> list;
    return list;
}

constexpr int kSkippedStatus = 77;  // as test/run and Automake read it

}  // namespace

bool add(const char *file, const char *name, void (*body)()) noexcept {
    entries().push_back({file, name, body});
    return true;
}

bool check(bool holds, const std::string &what, const char *file, int line) {
    std::string text = what;
    for (const std::string &context : contexts()) text += " [" + context + "]";
    CU_assertImplementation(holds ? CU_TRUE : CU_FALSE, static_cast<unsigned>(line), text.c_str(),
                            file, "", CU_FALSE);
    return holds;
}

bool check_at_most(double value, double bound, const char *what, const char *file, int line) {
    std::ostringstream text;
    text << what << " is " << value << ", above " << bound;
    return check(value <= bound, text.str(), file, line);
}

bool check_contains(const std::string &text, const std::string &part, const char *file, int line) {
    return check(text.find(part) != std::string::npos, "'" + text + "' lacks '" + part + "'", file,
                 line);
}

void skip(const std::string &reason) {
    skips().push_back(std::string(CU_get_current_test()->pName) + ": " + reason);
}

Context::Context(const std::string &text) { contexts().push_back(text); }
Context::~Context() { contexts().pop_back(); }

}  // namespace test

int main(int argc, char **argv) {
    test::contexts().reserve(16);  // so that its growth is not taken for a leak
    if (CU_initialize_registry() != CUE_SUCCESS) return 1;
    const char *filter = argc > 1 ? argv[1] : "";
    for (const auto &[file, name, body] : test::entries()) {
        if (!std::strstr(name, filter) && !std::strstr(file, filter)) continue;
        CU_pSuite suite = CU_get_suite(file);
        CU_add_test(suite ? suite : CU_add_suite(file, nullptr, nullptr), name, body);
    }
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    const unsigned ran = CU_get_number_of_tests_run();
    const unsigned failed = CU_get_number_of_tests_failed();
    const unsigned assertions = CU_get_number_of_asserts();
    for (const std::string &reason : test::skips()) std::printf("skipped: %s\n", reason.c_str());
    std::printf("%u tests, %u assertions\n", ran, assertions);
    CU_cleanup_registry();
    if (assertions == 0 && !test::skips().empty()) return test::kSkippedStatus;
    return failed > 0 || ran == 0;
}

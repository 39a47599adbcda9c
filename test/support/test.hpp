// A thin layer over CUnit: TEST(name) { ... } registers itself, in a suite named after its file.
// A test program runs all its tests, or those whose name or file holds its first argument.
#pragma once

#include <string>

namespace test {

bool add(const char *file, const char *name, void (*body)()) noexcept;

// These record an assertion, and return whether it held.
bool check(bool holds, const std::string &what, const char *file, int line);
bool check_at_most(double value, double bound, const char *what, const char *file, int line);
bool check_contains(const std::string &text, const std::string &part, const char *file, int line);

// Says that the running test leaves something out, and why; test/run shows and counts it. A program
// that skips and makes no assertion at all is skipped as a whole.
void skip(const std::string &reason);

// Names the case of a loop in the reports of the assertions that fail while it lives.
struct Context {
    explicit Context(const std::string &text);
    Context(const Context &) = delete;
    Context &operator=(const Context &) = delete;
    ~Context();
};

}  // namespace test

#define TEST(name)                                                     \
    static void name();                                                \
    static const bool name##_added = test::add(__FILE__, #name, name); \
    static void name()

#define CHECK(condition) test::check(static_cast<bool>(condition), #condition, __FILE__, __LINE__)
#define CHECK_AT_MOST(value, bound) test::check_at_most(value, bound, #value, __FILE__, __LINE__)
#define CHECK_CONTAINS(text, part) test::check_contains(text, part, __FILE__, __LINE__)

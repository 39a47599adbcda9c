// Factors on disk: the same answers, and no file left behind whatever happens.
#include <glob.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "models.hpp"

using namespace models;

namespace {

class Folder {
public:
    Folder() { CHECK(mkdtemp(path_.data())); }
    Folder(const Folder &) = delete;
    Folder &operator=(const Folder &) = delete;
    ~Folder() { CHECK(rmdir(path_.c_str()) == 0); }  // which needs it to be empty

    Pencil pencil(const Structure &model) const {
        Pencil pencil = model.pencil();
        CHECK(ritz_pencil_set_text(pencil, "out-of-core", path_.c_str()) == RITZ_OK);
        return pencil;
    }

    size_t files() const {
        glob_t found{};
        glob((path_ + "/*/*").c_str(), 0, nullptr, &found);
        const size_t count = found.gl_pathc;
        globfree(&found);
        return count;
    }

private:
    std::string path_ = "out of core XXXXXX";
};

double solve_error(ritz_pencil *pencil, const Structure &model, double shift) {
    const int n = model.k.n;
    const Vector x = random_vector(RITZ_REAL64, n, 1);
    std::vector<double> y = pack(RITZ_REAL64, model.k.plus(-shift, model.m).times(x));
    CHECK(ritz_pencil_solve(pencil, 1, y.data(), n, y.data(), n) == RITZ_OK);
    return distance(unpack(RITZ_REAL64, y.data(), n), x) / norm(x);
}

}  // namespace

TEST(two_pencils_share_a_folder_and_leave_it_empty) {
    const Folder folder;
    const Structure square = box(2, 40), cube = box(3, 10);
    const Pencil first = folder.pencil(square), second = folder.pencil(cube);
    for (const double shift : {0.0, 40.0}) {
        int64_t negative = -1;
        CHECK(ritz_pencil_factor(first, shift, 0, nullptr) == RITZ_OK);
        CHECK(ritz_pencil_factor(second, shift, 0, &negative) == RITZ_OK);
        CHECK(negative == (shift > 0));
        CHECK(folder.files() == 2);
        CHECK_AT_MOST(solve_error(first, square, shift), 1e-11);
        CHECK_AT_MOST(solve_error(second, cube, shift), 1e-11);
    }
}

TEST(a_missing_folder_is_named) {
    const Pencil pencil = box(1, 5).pencil();
    CHECK(ritz_pencil_set_text(pencil, "out-of-core", "no/such/folder") == RITZ_BAD_ARGUMENT);
    CHECK_CONTAINS(ritz_pencil_message(pencil), "'no/such/folder'");
}

// A limit on the size of this process's files makes a write fail as a full disk does.
TEST(a_full_folder_is_named_and_emptied_at_once) {
    const Folder folder;
    const Structure model = box(3, 14);
    for (const rlim_t room : {0, 1000, 100000, 500000}) {
        const Pencil pencil = folder.pencil(model);
        rlimit before{};
        getrlimit(RLIMIT_FSIZE, &before);
        const rlimit small{room, before.rlim_max};
        const auto handler = std::signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &small);
        const int status = ritz_pencil_factor(pencil, 0, 0, nullptr);
        setrlimit(RLIMIT_FSIZE, &before);
        std::signal(SIGXFSZ, handler);
        CHECK(status == RITZ_HOST_FAILED);
        CHECK_CONTAINS(ritz_pencil_message(pencil), "may be full");
        CHECK(folder.files() == 0);
    }
    const Pencil later = folder.pencil(model);
    CHECK(ritz_pencil_factor(later, 0, 0, nullptr) == RITZ_OK);
    CHECK_AT_MOST(solve_error(later, model, 0), 1e-11);
}

#include "sparse/direct/mumps/scratch_folder.hpp"

#include <dirent.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>
#include <system_error>

#include "sparse/matrix/base/basics.hpp"

namespace ritzpack::sparse {
namespace {

constexpr std::size_t kLongestPath = 255;  // what MUMPS has room for

[[noreturn]] void refuse(const std::string &parent, const std::string &cause) {
    fail(RITZ_BAD_ARGUMENT, "the out-of-core folder '", parent, "' cannot be used (", cause,
         "); name an existing folder that can be written to");
}

}  // namespace

ScratchFolder::ScratchFolder(const std::string &parent) {
    char absolute[PATH_MAX];  // the host may change its directory while the factors live
    if (!realpath(parent.c_str(), absolute)) refuse(parent, std::generic_category().message(errno));
    path_ = std::string(absolute) + "/ritzpack-XXXXXX";
    if (path_.size() > kLongestPath) refuse(parent, "its path is too long for MUMPS");
    if (!mkdtemp(path_.data())) refuse(parent, std::generic_category().message(errno));
}

ScratchFolder::~ScratchFolder() {
    if (DIR *folder = opendir(path_.c_str())) {
        while (const dirent *entry = readdir(folder))
            if (entry->d_name[0] != '.') unlinkat(dirfd(folder), entry->d_name, 0);
        closedir(folder);
    }
    rmdir(path_.c_str());
}

}  // namespace ritzpack::sparse

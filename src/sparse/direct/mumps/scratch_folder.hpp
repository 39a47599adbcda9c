// A private folder for out-of-core factors. It goes with all that it holds, so that no failure of
// MUMPS can leave a file behind.
#pragma once

#include <string>

namespace ritzpack::sparse {

class ScratchFolder {
public:
    explicit ScratchFolder(const std::string &parent);
    ScratchFolder(const ScratchFolder &) = delete;
    ScratchFolder &operator=(const ScratchFolder &) = delete;
    ~ScratchFolder();

    const std::string &path() const { return path_; }

private:
    std::string path_;
};

}  // namespace ritzpack::sparse

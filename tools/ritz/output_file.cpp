#include "output_file.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "command.hpp"

namespace cli {
namespace {

// A device, a pipe, or the file behind /dev/stdout must not be replaced.
bool is_stream(const std::string &path) {
    struct stat file {};
    struct stat output {};
    if (stat(path.c_str(), &file) != 0 || S_ISDIR(file.st_mode)) return false;
    if (!S_ISREG(file.st_mode)) return true;
    return fstat(STDOUT_FILENO, &output) == 0 && file.st_dev == output.st_dev &&
           file.st_ino == output.st_ino;
}

std::filesystem::path resolved(const std::string &path) {
    std::error_code error;
    const auto target = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
    return error ? std::filesystem::path(path) : target;
}

mode_t permissions_for(const std::string &path) {
    if (struct stat file{}; stat(path.c_str(), &file) == 0) return file.st_mode & 0777;
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

}  // namespace

OutputFile::OutputFile(const std::string &path) : path_(path) {
    if (is_stream(path))
        stream_ = std::fopen(path.c_str(), "a");
    else
        open_draft();
    if (!stream_) refuse();
}

void OutputFile::open_draft() {
    const std::filesystem::path target = resolved(path_);
    target_ = target;
    if (std::error_code error; std::filesystem::is_directory(target, error))
        throw Refusal(path_ + ": is a folder; name a file in it");
    if (access(target_.c_str(), W_OK) != 0 && errno != ENOENT) refuse();
    std::string draft = target.parent_path() / ".ritz-XXXXXX";
    const int descriptor = mkstemp(draft.data());
    if (descriptor < 0) refuse();
    fchmod(descriptor, permissions_for(target_));
    stream_ = fdopen(descriptor, "w");
    if (stream_) {
        draft_ = std::move(draft);
    } else {
        close(descriptor);
        unlink(draft.c_str());
    }
}

OutputFile::~OutputFile() {
    if (stream_) std::fclose(stream_);
    if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::write(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) refuse();
}

void OutputFile::commit() {
    if (std::fflush(stream_) != 0) refuse();
    // Some file systems report a full disk only now; others cannot synchronise at all.
    if (!draft_.empty() && fsync(fileno(stream_)) != 0 && errno != EINVAL) refuse();
    if (std::fclose(std::exchange(stream_, nullptr)) != 0) refuse();
    if (!draft_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0) refuse();
    draft_.clear();
}

void OutputFile::refuse() const {
    const char *reason = std::strerror(errno);
    throw Refusal(path_ + ": cannot be written: " + reason);
}

void flush_output() {
    const bool failed = std::fflush(stdout) != 0 || std::ferror(stdout);
    const int reason = errno;
    std::clearerr(stdout);
    if (failed && reason != EPIPE)
        throw Refusal(std::string("standard output cannot be written: ") + std::strerror(reason));
}

void check_writable(const std::string &path) {
    if (!is_stream(path)) const OutputFile trial(path);
}

bool is_same_file(const std::string &one, const std::string &other) {
    return !one.empty() && !other.empty() && !is_stream(one) && resolved(one) == resolved(other);
}

}  // namespace cli

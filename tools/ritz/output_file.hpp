// A file that appears whole or not at all: it is written under another name, and then renamed.
// A device or a pipe is written directly.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace cli {

class OutputFile {
public:
    explicit OutputFile(const std::string &path);
    OutputFile(const OutputFile &) = delete;
    OutputFile &operator=(const OutputFile &) = delete;
    ~OutputFile();

    void write(std::string_view text);
    void commit();

private:
    void open_draft();
    [[noreturn]] void refuse() const;

    std::string path_, target_, draft_;
    std::FILE *stream_ = nullptr;
};

// Sends what was printed on its way. A reader that has gone, such as head, is no error.
void flush_output();

// Finds out before a long solve whether its result can be written. It leaves nothing behind.
void check_writable(const std::string &path);

// Whether writing to one path would replace the file at the other.
bool is_same_file(const std::string &one, const std::string &other);

}  // namespace cli

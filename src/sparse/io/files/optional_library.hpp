// A library that is loaded only when a file needs it. matio brings along HDF5 and a network stack,
// which would slow the start of every host, and could clash with the host's own.
#pragma once

#include <dlfcn.h>

#include "sparse/io/files/source.hpp"

namespace ritzpack::sparse::files {

class OptionalLibrary {
public:
    // It stays loaded. Such a library reads the file itself, from any place in it.
    OptionalLibrary(const char *file, const Source &source, const char *format)
        : handle_(dlopen(file, RTLD_LAZY | RTLD_LOCAL)) {
        if (!source.is_plain_file())
            source.refuse("is ", format,
                          ", which cannot be read from a pipe or from gzip; unpack it");
        if (!handle_)
            source.refuse("is ", format, ", which needs ", file, "; install that library");
    }

    template <class Function>
    Function *find(const char *name, bool is_needed = true) const {
        void *address = dlsym(handle_, name);
        if (!address && is_needed) fail(RITZ_INTERNAL_ERROR, "a library lacks ", name);
        return reinterpret_cast<Function *>(address);
    }

private:
    void *handle_;
};

}  // namespace ritzpack::sparse::files

// The function of this name, with the type that the library's header gives it
#define RITZ_FROM(library, function) (library).find<decltype(function)>(#function)

// How much memory this process may use. A system without control groups has none of their files.
#pragma once

#include <fstream>
#include <sstream>
#include <string>

#include "platform/system.hpp"

namespace ritzpack {

// The least limit in a group's file of this name, and in those of its ancestors. A container may
// have mounted only the lower part of the path, which then starts at `shown`.
inline double least_limit(const std::string &mount, const std::string &shown, std::string path,
                          const char *name) {
    if (shown != "/") path = path.starts_with(shown) ? path.substr(shown.size()) : "";
    double bytes = platform::kUnlimited;
    for (;; path.resize(path.rfind('/'))) {
        if (std::uint64_t limit = 0; std::ifstream(mount + path + '/' + name) >> limit)
            bytes = std::min(bytes, double(limit));
        if (path.find('/') == std::string::npos) return bytes;
    }
}

// Of version 1 or 2. All paths are taken to lie under `root`.
inline double memory_of_control_group(const std::string &root) {
    const auto lists_memory = [](const std::string &list) {
        return (',' + list + ',').find(",memory,") != std::string::npos;
    };
    std::string first, second;  // the process's path in each version
    std::ifstream groups(root + "/proc/self/cgroup");
    for (std::string number, controllers, path;
         std::getline(std::getline(std::getline(groups, number, ':'), controllers, ':'), path);) {
        if (controllers.empty()) second = path;
        if (lists_memory(controllers)) first = path;
    }

    double bytes = platform::kUnlimited;
    std::ifstream mounts(root + "/proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        std::istringstream fields(line);
        std::string word, shown, mount, type, options;
        fields >> word >> word >> word >> shown >> mount;
        while (fields >> word && word != "-") continue;
        fields >> type >> word >> options;
        if (type == "cgroup2")
            bytes = std::min(bytes, least_limit(root + mount, shown, second, "memory.max"));
        if (type == "cgroup" && lists_memory(options))
            bytes =
                std::min(bytes, least_limit(root + mount, shown, first, "memory.limit_in_bytes"));
    }
    return bytes;
}

// In bytes
inline double memory_allowed() {
    return std::min(platform::memory_of_process(), memory_of_control_group(""));
}

}  // namespace ritzpack

// The reading end of vrbench's protocol, for the adapters in C++; see docs/outside-solvers.md.

#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <map>
#include <string>
#include <vector>

namespace vrbench {

[[noreturn]] inline void fail(const std::string &why) {
    std::fprintf(stderr, "%s\n", why.c_str());
    std::exit(1);
}

using Header = std::map<std::string, std::string>;

// read_header reads a problem's header. It is given the adapter's parameters, with their defaults.
inline Header read_header(Header header) {
    for (std::string line; std::getline(std::cin, line) && !line.empty();) {
        const size_t space = line.find(' ');
        const std::string key = line.substr(0, space);
        if (key.rfind("parameter.", 0) == 0 && !header.count(key)) fail("unknown " + key);
        header[key] = line.substr(space + 1);
    }
    if (header["vrbench"] != "1") fail("expected version 1 of vrbench's protocol");
    return header;
}

template <typename T> std::vector<T> read_array(size_t count) {
    std::vector<T> array(count);
    if (!std::cin.read(reinterpret_cast<char *>(array.data()), count * sizeof(T))) fail("the data ends early");
    return array;
}

}  // namespace vrbench

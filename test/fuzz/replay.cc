// SPDX-License-Identifier: GPL-2.0-only

// Feeds a fuzz target every file of a directory.

#include "fuzz-target.h"

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>

int
main(int argc, char* argv[])
{
    int count = 0;
    for (const auto& entry : std::filesystem::directory_iterator(argc > 1 ? argv[1] : "."))
    {
        std::cout << entry.path() << "\n" << std::flush;
        std::ifstream file(entry.path(), std::ios::binary);
        const std::vector<uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
        LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
        ++count;
    }
    return count > 0 ? 0 : 1;
}

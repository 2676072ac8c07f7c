// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-error.h"

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <string>
#include <sys/mman.h>
#include <unistd.h>

/// libFuzzer's entry point.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

/// Aborts unless `condition` holds, so that the fuzzer saves the input.
inline void
Expect(bool condition)
{
    if (!condition)
    {
        std::abort();
    }
}

/// Runs a check of a parser, which may instead reject its input with an Error that has `context`.
inline void
ExpectUnlessRejected(const std::function<bool()>& holds, const std::string& context = "")
{
    try
    {
        Expect(holds());
    }
    catch (const ns3::codededge::Error& error)
    {
        Expect(*error.what() != '\0' && std::string(error.what()).contains(context));
    }
}

/// Returns the path of an in-memory file with these bytes, which the next call overwrites.
inline std::string
WriteMemoryFile(const uint8_t* data, size_t size)
{
    static const int descriptor = memfd_create("input", 0);
    Expect(ftruncate(descriptor, 0) == 0 &&
           pwrite(descriptor, data, size, 0) == static_cast<ssize_t>(size));
    return "/proc/self/fd/" + std::to_string(descriptor);
}

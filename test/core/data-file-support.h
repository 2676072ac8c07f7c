// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "test-support.h"

#include "ns3/coded-edge-data-files.h"

#include <string>

namespace ns3::codededge
{

/// What a reader returned, printed to standard error, and threw.
template <typename Value>
struct ReadResult
{
    Value value{};
    std::string diagnostics;
    std::string error;
};

/// Calls `read` with a temporary directory for its files.
template <typename Read>
auto
CaptureRead(Read read)
{
    const TemporaryDirectory directory;
    ReadResult<decltype(read(directory))> result;
    testing::internal::CaptureStderr();
    try
    {
        result.value = read(directory);
    }
    catch (const Error& error)
    {
        result.error = error.what();
    }
    result.diagnostics = testing::internal::GetCapturedStderr();
    return result;
}

/// Reads `bytes` as the file m.csv.
inline ReadResult<RealMatrix>
ReadMatrixBytes(const std::string& bytes, const TableFormat& format = {})
{
    return CaptureRead([&](const TemporaryDirectory& directory) {
        return ReadMatrix(directory.Write("m.csv", bytes), format);
    });
}

} // namespace ns3::codededge

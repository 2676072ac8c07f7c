// SPDX-License-Identifier: GPL-2.0-only

// Any bytes give a matrix, inputs, positions, arrivals or a trace, or an Error that names the file.

#include "fuzz-target.h"

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-setup-trace.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iostream>
#include <string>
#include <vector>

using namespace ns3::codededge;

static void
CheckReader(const std::function<RealMatrix()>& read)
{
    const auto isValid = [&] {
        const RealMatrix matrix = read();
        const auto isNan = [](double entry) { return std::isnan(entry); };
        return matrix.GetRows() > 0 && std::ranges::none_of(matrix.GetEntries(), isNan);
    };
    ExpectUnlessRejected(isValid, "/proc/self/fd/");
}

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    std::cerr.rdbuf(nullptr);
    const std::string path = WriteMemoryFile(data, size);
    const TableFormat format{.header = size % 2 == 0,
                             .index = size % 4 < 2,
                             .decimal = size % 8 < 4 ? '.' : ','};
    const std::vector<std::string> selections{":W", ":a,1-2", ":W:2"};
    const DataFile file{.path = path, .option = "inputs", .format = {}};
    CheckReader([&] { return ReadMatrix(path, format); });
    CheckReader([&] { return ReadMatrix(path + selections[size % 3]); });
    CheckReader([&] { return ReadPayload(file, file, {}).inputs; });
    CheckReader([&] { return ReadPositions(file, 1, 1).coordinates; });
    CheckReader([&] { return RealMatrix{{ReadArrivalTimes(file, 2).at(0).seconds}}; });
    CheckReader([&] { return RealMatrix{{ReadSetupTrace(file, 2, "").at(0).at(0)}}; });
    CheckReader([&] { return RealMatrix{{ReadSetupTrace(path, 2, format, "ms").at(0).at(0)}}; });
    LayeredModel model;
    model.inputs = 24;
    model.inputTensors = {{"x", {1, 2, 3, 4}}};
    CheckReader([&] { return ReadPayload({}, file, model).inputs; });
    return 0;
}

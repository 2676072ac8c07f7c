// SPDX-License-Identifier: GPL-2.0-only

// Any value of an option gives an Error, or a range that rises, or a time or size of at least 0.
// Any scenario file gives valid settings, or an Error that names it.

#include "fuzz-target.h"

#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-value-list.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>

using namespace ns3::codededge;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string text(data, data + size);
    ExpectUnlessRejected([&] {
        const ValueList range = ValueList::ParseRange(text);
        return !range.numbers.empty() && range.numbers.size() == range.texts.size() &&
               std::ranges::is_sorted(range.numbers);
    });
    ExpectUnlessRejected([&] { return ToSeconds(text) >= 0; });
    ExpectUnlessRejected([&] { return ToBytes(text) >= 0; });
    for (const SettingRow& row : GetSettingRows())
    {
        ExpectUnlessRejected([&] { return Settings{{row.name, text}}.GetEntries().size() == 1; });
    }
    if (!text.contains("::")) // ns-3 aborts on some values of its attributes
    {
        const std::string path = WriteMemoryFile(data, size);
        const Program program = size % 2 == 0 ? Program::RUN : Program::OPTIMIZE;
        ExpectUnlessRejected(
            [&] { return Settings::Load(path, program).ListSpecified().size() < size; },
            path);
    }
    return 0;
}

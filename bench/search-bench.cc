// SPDX-License-Identifier: GPL-2.0-only

#include "bench.h"

#include "ns3/coded-edge-search.h"
#include "ns3/coded-edge-text.h"

#include <cstdint>
#include <format>
#include <optional>
#include <string>

namespace ns3::codededge
{

void
AddSearchBenchmarks()
{
    for (const bool isFree : {false, true})
    {
        const std::string family = isFree ? "free" : "paper";
        for (const uint32_t threads : {1, 2})
        {
            AddBenchmark(std::format("search/{}/{}", family, threads),
                         [=](benchmark::State& state) {
                             SearchSettings settings;
                             settings.threads = threads;
                             while (state.KeepRunning())
                             {
                                 benchmark::DoNotOptimize(isFree
                                                              ? SearchFreely(settings, std::nullopt)
                                                              : SearchPaperFamily(settings));
                             }
                         });
        }
        AddRatio("Search of the " + family + " family: one thread over two",
                 "search/" + family + "/1",
                 "search/" + family + "/2");
    }
}

} // namespace ns3::codededge

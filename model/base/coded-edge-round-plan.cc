// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-round-plan.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The index of `value` in a sorted list, or its size. Fast for the usual list 0, 1, 2, ...
size_t
FindSorted(const std::vector<uint32_t>& list, uint32_t value)
{
    if (value < list.size() && list[value] == value)
    {
        return value;
    }
    const auto found = std::ranges::lower_bound(list, value);
    return found != list.end() && *found == value ? found - list.begin() : list.size();
}

} // namespace

uint32_t
Placement::FindNode(uint32_t server) const
{
    return static_cast<uint32_t>(FindSorted(servers, server));
}

std::unique_ptr<Decoder>
Placement::AddResultsWithout(const std::vector<uint32_t>& missing) const
{
    std::unique_ptr<Decoder> decoder = coding->code->MakeDecoder();
    decoder->Reset();
    for (const uint32_t server : servers)
    {
        const bool isMissing = std::ranges::binary_search(missing, server);
        for (const Code::Task& task : GetLists(server).tasks)
        {
            if (!isMissing && !decoder->IsComplete() && !decoder->IsSettled(task.result))
            {
                decoder->Add(task.result);
            }
        }
    }
    return decoder;
}

RoundPlan::RoundPlan(Placement placement,
                     RoundWork work,
                     const Scenario& scenario,
                     const EventQueue& queue)
    : Placement(std::move(placement)),
      RoundWork(std::move(work)),
      code(*coding->code),
      timing(code, scenario, layer, static_cast<uint32_t>(users.size())),
      clock(queue),
      origin(clock.MarkNow())
{
}

size_t
RoundPlan::FindUser(uint32_t user) const
{
    return FindSorted(users, user);
}

bool
SendsPlainValues(const Scenario& scenario, const Field& field, uint32_t valueBits)
{
    return scenario.isPlain && scenario.hasRealUnits && !scenario.PacksSymbols() &&
           valueBits <= 32 && field.GetPrime() > UINT32_MAX;
}

double
RoundPlan::GetTimeBeforeUpload() const
{
    return timing.GetSharingTime(IsBackground() || !coding->isMasked) +
           (IsBackground() ? 0 : GetStepTime(timing.GetScenario(), layer.workBefore));
}

double
RoundPlan::GetTimeAfterDecoding() const
{
    return IsBackground() ? 0 : GetStepTime(timing.GetScenario(), layer.workAfter);
}

std::string
RoundPlan::NameResult(ResultId result) const
{
    return std::format("block {} x share {}", code.GetBlock(result) + 1, code.GetShare(result) + 1);
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-design-check.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <numeric>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
FindInvalidParameter(const Design& design)
{
    using Range = std::tuple<const char*, size_t, size_t, size_t>;
    for (const auto& [name, value, min, max] :
         {Range("scheme", design.scheme, 1, 3),
          Range("the number of nodes", design.nodes.size(), 1, limits::NODES),
          Range("shares", design.shares, 1, limits::CODE_LENGTH),
          Range("threshold", design.threshold, 1, design.shares),
          Range("dataBlocks", design.dataBlocks, 1, limits::CODE_LENGTH),
          Range("codedBlocks", design.codedBlocks, design.dataBlocks, limits::CODE_LENGTH)})
    {
        if (value < min || value > max)
        {
            return std::format("{} must be from {} to {}, not {}", name, min, max, value);
        }
    }
    const bool coded = design.codedBlocks > design.dataBlocks;
    if (coded && design.scheme != 3)
    {
        return std::format(
            "Scheme {} does not code W, so codedBlocks must equal dataBlocks; Scheme 3 does",
            design.scheme);
    }
    if (design.wait != 0 && design.scheme != 1)
    {
        return std::format("wait must be 0 in Scheme {}; only Scheme 1 waits for copies",
                           design.scheme);
    }
    if (design.awaited > 0 &&
        (design.scheme != 3 || design.shares != 1 || design.awaited > design.nodes.size()))
    {
        return "awaited is for the baseline, and needs scheme 3, one share, and that many nodes";
    }
    if (coded && design.decoder == DecoderKind::RANK &&
        design.threshold * design.dataBlocks > limits::RANK_UNKNOWNS)
    {
        return std::format("the rank decoder takes a threshold times dataBlocks of at most {}",
                           limits::RANK_UNKNOWNS);
    }
    return {};
}

/// @param lastNodes for each valid index, the last node that listed it
std::string
FindInvalidIndex(size_t node,
                 const char* noun,
                 const std::vector<uint32_t>& list,
                 std::vector<size_t>& lastNodes)
{
    const size_t count = lastNodes.size();
    for (const uint32_t index : list)
    {
        if (index >= count)
        {
            return std::format("node {} lists {} {}, but they run from 1 to {}",
                               node + 1,
                               noun,
                               index + 1ULL,
                               count);
        }
        if (lastNodes[index] == node)
        {
            return std::format("node {} lists {} {} twice", node + 1, noun, index + 1);
        }
        lastNodes[index] = node;
    }
    return {};
}

std::string
FindExcessStorage(const Design& design, const Scenario& scenario)
{
    const uint32_t tiles = design.dataBlocks * (design.linear ? design.linear->inputParts : 1);
    const uint32_t capacity = scenario.GetCapacity(tiles);
    for (size_t node = 0; node < design.nodes.size(); ++node)
    {
        const size_t held = design.nodes[node].blocks.size();
        if (held > capacity)
        {
            return std::format("the design exceeds the storage: node {} holds {} of 1/{} of W "
                               "each, and a storage of {:.6g} allows {}",
                               node + 1,
                               FormatCount(held, "block"),
                               tiles,
                               scenario.storage,
                               capacity);
        }
    }
    return {};
}

std::string
FindUndecodability(const Design& design, const Field& field)
{
    FinishTest test(design, field);
    if (test.CanFinishWithAllNodes())
    {
        return {};
    }
    const std::string prefix = "the design cannot finish even with every node alive: ";
    const Field defaultField = design.GetDefaultField();
    const bool isCausedByField = defaultField.GetPrime() != field.GetPrime() &&
                                 FinishTest(design, defaultField).CanFinishWithAllNodes();
    if (design.linear)
    {
        return std::format(
            "{}in GF({}) its results do not determine {} of W x{}",
            prefix,
            field.GetPrime(),
            FormatIndices("row block", test.ListUndetermined()),
            isCausedByField ? std::format(", although in GF({}) they do", defaultField.GetPrime())
                            : "; it needs more nodes, or other tasks");
    }
    if (isCausedByField)
    {
        return std::format(
            "the design's results lose rank in a field of only {} elements; use a larger prime",
            field.GetPrime());
    }
    if (test.ListUndetermined().empty())
    {
        return std::format("{}some block has fewer results than the wait of {}",
                           prefix,
                           design.wait);
    }
    return std::format("{}its results do not determine W x, which takes {} for each of {}",
                       prefix,
                       FormatCount(design.threshold, "distinct share"),
                       FormatCount(design.dataBlocks, "block"));
}

void
ThrowIfNotEmpty(const std::string& error)
{
    Require(error.empty(), "{}", error);
}

} // namespace

std::string
FindMalformation(const Design& design)
{
    if (design.linear)
    {
        try
        {
            return MakeLinearDesign(*design.linear) == design
                       ? ""
                       : "the members of a linear design were changed; change a copy of its rows "
                         "and tasks, and pass that to MakeLinearDesign";
        }
        catch (const Error& error)
        {
            return error.what();
        }
    }
    std::string error = FindInvalidParameter(design);
    if (!error.empty())
    {
        return error;
    }
    uint64_t tasks = 0;
    std::vector<size_t> lastNodeOfBlock(design.codedBlocks, SIZE_MAX);
    std::vector<size_t> lastNodeOfShare(design.shares, SIZE_MAX);
    for (size_t node = 0; error.empty() && node < design.nodes.size(); ++node)
    {
        const NodeAssignment& lists = design.nodes[node];
        error = FindInvalidIndex(node, "block", lists.blocks, lastNodeOfBlock);
        if (error.empty())
        {
            error = FindInvalidIndex(node, "share", lists.shares, lastNodeOfShare);
        }
        tasks += lists.blocks.size() * lists.shares.size();
    }
    if (error.empty() && tasks > limits::TASKS)
    {
        return std::format("the nodes would compute {} results, and the limit is {}",
                           tasks,
                           limits::TASKS);
    }
    return error;
}

std::string
FindFaultInField(const Design& design, const Scenario& scenario, const Field& field)
{
    std::string error = FindLeak(design, scenario.privacy, field);
    if (error.empty())
    {
        error = FindExcessStorage(design, scenario);
    }
    return error.empty() ? FindUndecodability(design, field) : error;
}

std::string
FindFault(const Design& design, const Scenario& scenario)
{
    const std::string error = FindMalformation(design);
    return error.empty() ? FindFaultInField(design, scenario, design.GetDefaultField()) : error;
}

void
Design::Check(const Scenario& scenario) const
{
    Check(scenario, GetDefaultField());
}

void
Design::Check(const Scenario& scenario, const Field& field) const
{
    scenario.Check();
    ThrowIfNotEmpty(FindMalformation(*this));
    CheckInField(*this, scenario, field);
}

void
CheckBeforeField(const Design& design, const Scenario& scenario)
{
    if (!design.linear) // a design that fails in its large default field fails in all
    {
        design.Check(scenario);
        return;
    }
    scenario.Check();
    ThrowIfNotEmpty(FindMalformation(design));
    ThrowIfNotEmpty(FindExcessStorage(design, scenario));
}

void
CheckInField(const Design& design, const Scenario& scenario, const Field& field)
{
    ThrowIfNotEmpty(FindFaultInField(design, scenario, field));
}

FinishTest::FinishTest(const Design& design, const Field& field)
    : m_code(design, field),
      m_decoder(m_code.MakeDecoder()),
      m_wait(design.wait),
      m_awaited(design.awaited)
{
}

bool
FinishTest::CanFinish(const std::vector<uint32_t>& liveNodes)
{
    m_decoder->Reset();
    m_resultsOfBlock.assign(m_code.GetShape().blocks, 0);
    for (const uint32_t node : liveNodes)
    {
        for (const Code::Task& task : m_code.GetNodes()[node].tasks)
        {
            ++m_resultsOfBlock[m_code.GetBlock(task.result)];
            if (!m_decoder->IsComplete() && !m_decoder->IsSettled(task.result))
            {
                m_decoder->Add(task.result);
            }
        }
    }
    return m_decoder->IsComplete() && liveNodes.size() >= m_awaited &&
           *std::ranges::min_element(m_resultsOfBlock) >= m_wait;
}

bool
FinishTest::CanFinishWithAllNodes()
{
    std::vector<uint32_t> all(m_code.GetNodes().size());
    std::ranges::iota(all, 0);
    return CanFinish(all);
}

std::vector<uint32_t>
FinishTest::ListUndetermined() const
{
    std::vector<uint32_t> undetermined;
    for (uint32_t block = 0; block < m_code.GetShape().dataBlocks; ++block)
    {
        if (!m_decoder->IsDetermined(block))
        {
            undetermined.push_back(block);
        }
    }
    return undetermined;
}

} // namespace ns3::codededge

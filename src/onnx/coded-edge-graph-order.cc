// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

void
RequireSupported(const std::vector<Operation>& operations)
{
    std::set<std::string> unknown;
    for (const Operation& operation : operations)
    {
        if (!GetOperators().contains(operation.type) && unknown.size() < 20)
        {
            unknown.insert(QuoteString(operation.type));
        }
    }
    Require(unknown.empty(),
            "{} not supported: {}; docs/inference.md lists those that are",
            unknown.size() == 1 ? "uses an operator that is" : "uses operators that are",
            JoinStrings({unknown.begin(), unknown.end()}, ", "));
}

/// A depth-first search from the outputs, which lists each operation after its inputs.
struct DependencySearch
{
    const std::vector<Operation>& operations;
    std::map<std::string, size_t> producers{};
    std::map<size_t, size_t> ranks{}; ///< by operation, the largest index that it depends on
    std::vector<size_t> order{};

    /// Returns the rank of the operation that computes `tensor`; 0 if none does.
    size_t Visit(const std::string& tensor)
    {
        constexpr size_t IN_PROGRESS = SIZE_MAX;
        if (!producers.contains(tensor))
        {
            return 0;
        }
        const size_t index = producers.at(tensor);
        if (ranks.emplace(index, IN_PROGRESS).second)
        {
            size_t rank = index;
            for (const std::string& input : operations[index].inputs)
            {
                rank = std::max(rank, Visit(input));
            }
            ranks[index] = rank;
            order.push_back(index);
        }
        Require(ranks[index] != IN_PROGRESS, "its operations form a cycle");
        return ranks[index];
    }
};

} // namespace

std::vector<Operation>
SortTopologically(const std::vector<Operation>& operations, const std::vector<std::string>& outputs)
{
    DependencySearch search{operations};
    for (size_t index = 0; index < operations.size(); ++index)
    {
        for (const std::string& name : operations[index].outputs)
        {
            Require(name.empty() || search.producers.emplace(name, index).second,
                    "{} is computed twice",
                    QuoteString(name));
        }
    }
    for (const std::string& name : outputs)
    {
        search.Visit(name);
    }
    // This restores the file's order, where that is valid.
    std::ranges::stable_sort(search.order, {}, [&](size_t index) { return search.ranks[index]; });
    std::vector<Operation> sorted;
    sorted.reserve(search.order.size());
    for (const size_t index : search.order)
    {
        sorted.push_back(operations[index]);
    }
    RequireSupported(sorted);
    return sorted;
}

} // namespace ns3::codededge::graph

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-search.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

// Candidate designs for a simulation on a network that the evaluator does not model.

namespace ns3::codededge
{

/// The load that a design puts on a network, per user.
struct Demand
{
    explicit Demand(const Design& design);

    uint32_t nodes = 0;   ///< that are not idle
    uint32_t uploads = 0; ///< shares, with their copies
    uint32_t tasks = 0;   ///< results, if all were computed
};

/// The layouts with the fewest blocks for a model's layers: within the storage limit and without
/// it, each on the minimum and on the best number of nodes.
std::vector<Design> ListCoarseDesigns(const SearchSettings& settings);

struct ListedDesign
{
    Design design;
    std::string origin; ///< the search that found it, in words
};

/**
 * The ideal winner, and then the best designs under other link rates and limits. No two of them
 * have the same scheme and demand.
 * @param settings with the gammas that fit the network
 * @param search finds the winner for some settings
 * @param addsCoarse whether to add a design with few blocks, which is not of the paper's family
 */
std::vector<ListedDesign> MakeShortList(
    const Design& idealWinner,
    const SearchSettings& settings,
    const std::function<std::optional<Winner>(const SearchSettings&)>& search,
    bool addsCoarse);

/// A round that was simulated on a network.
struct ObservedRound
{
    std::vector<double> setupTimes;
    double latency;
};

/**
 * The gamma at which the evaluator takes as long for these rounds, in sum, as the network did.
 * @param isDownloadOnly whether the upload keeps the scenario's gamma
 */
double FitGamma(const Design& design,
                const SearchSettings& settings,
                const std::vector<ObservedRound>& rounds,
                bool isDownloadOnly);

/// The scenario with a gamma from FitGamma.
Scenario WithGamma(Scenario scenario, double gamma, bool isDownloadOnly);

} // namespace ns3::codededge

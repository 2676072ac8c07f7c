// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-search-space.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::codededge
{

namespace
{

class PaperFamily
{
  public:
    PaperFamily(Tournament& tournament, const SearchSpace& space, const Scenario& scenario)
        : m_tournament(tournament),
          m_scenario(scenario)
    {
        m_parameters.sharesPerNode = space.sharesPerNode;
        m_parameters.dealing = space.isThirdReading ? Dealing::MODULO : Dealing::PAPER;
    }

    void Enter(uint32_t scheme, uint32_t nodes)
    {
        m_parameters.scheme = scheme;
        m_parameters.nodes = nodes;
        for (uint32_t perNode = 1; perNode <= m_scenario.GetCapacity(nodes); ++perNode)
        {
            m_parameters.blocksPerNode = perNode;
            for (uint32_t shares = m_scenario.privacy + 1; shares <= (scheme == 3 ? 2 : 1) * nodes;
                 ++shares)
            {
                m_parameters.shares = shares;
                if (m_parameters.dealing == Dealing::PAPER || FitsThirdReading())
                {
                    EnterBlockCodes();
                }
            }
        }
    }

  private:
    /// These two rules are not in the paper. They are a fit to its figures for Scheme 1.
    bool FitsThirdReading() const
    {
        const uint32_t nodes = m_parameters.nodes;
        const uint32_t shares = *m_parameters.shares;
        const uint32_t perNode = CountNominalShares(nodes, *m_parameters.blocksPerNode, shares);
        return shares == perNode * m_scenario.privacy + 1 && (nodes % 2 == 0 || perNode > 1);
    }

    void EnterBlockCodes()
    {
        // The share lists do not depend on the code on W, so one design gives a for all codes.
        const uint32_t nodes = m_parameters.nodes;
        m_parameters.dataBlocks = m_parameters.codedBlocks = nodes;
        m_parameters.threshold = 1;
        DesignParameters candidate{.codes = MakePaperDesign(m_parameters, m_scenario),
                                   .nodes = nodes};
        Design& codes = candidate.codes;
        candidate.sharesPerNode = codes.GetSharesPerNode();
        m_parameters.threshold = codes.threshold =
            m_parameters.dealing == Dealing::MODULO
                ? codes.shares
                : candidate.sharesPerNode * m_scenario.privacy + 1;
        if (codes.threshold > codes.shares)
        {
            return;
        }
        if (codes.scheme != 3)
        {
            EnterWaits(candidate);
            return;
        }
        const uint32_t perNode = *m_parameters.blocksPerNode;
        for (codes.dataBlocks = nodes; m_scenario.GetCapacity(codes.dataBlocks) >= perNode;
             --codes.dataBlocks)
        {
            for (codes.codedBlocks = codes.dataBlocks; codes.codedBlocks < nodes + perNode;
                 ++codes.codedBlocks)
            {
                EnterWaits(candidate);
            }
        }
    }

    void EnterWaits(const DesignParameters& candidate)
    {
        const Design& codes = candidate.codes;
        const uint32_t resultsPerNode = *m_parameters.blocksPerNode * candidate.sharesPerNode;
        if (resultsPerNode * candidate.nodes < codes.threshold * codes.dataBlocks ||
            !m_tournament.Admits(candidate))
        {
            return;
        }
        PaperParameters parameters = m_parameters;
        parameters.dataBlocks = codes.dataBlocks;
        parameters.codedBlocks = codes.codedBlocks;
        // A wait of up to k is the same as none.
        for (uint32_t wait = codes.threshold;
             wait <= std::max(codes.threshold, codes.scheme == 1 ? resultsPerNode : 0);
             ++wait)
        {
            parameters.wait = wait == codes.threshold ? 0 : wait;
            m_tournament.Enter([parameters, scenario = m_scenario] {
                return MakePaperDesign(parameters, scenario);
            });
        }
    }

    Tournament& m_tournament;
    const Scenario& m_scenario;
    PaperParameters m_parameters;
};

/// The relative time to search the designs with `nodes` nodes, for the progress report.
double
EstimateWork(uint32_t scheme, uint32_t nodes)
{
    return std::pow(nodes, scheme == 3 ? 4 : 3);
}

} // namespace

bool
SearchSpace::Allows(uint32_t scheme) const
{
    return std::ranges::count(schemes, scheme) > 0;
}

void
EnterPaperFamily(Tournament& tournament,
                 const SearchSpace& space,
                 const Scenario& scenario,
                 const ProgressCallback& progress)
{
    double total = 0;
    for (const uint32_t scheme : space.schemes)
    {
        for (uint32_t nodes = 2; nodes <= space.maxNodes; ++nodes)
        {
            total += EstimateWork(scheme, nodes);
        }
    }
    PaperFamily family(tournament, space, scenario);
    double done = 0;
    for (const uint32_t scheme : space.schemes)
    {
        for (uint32_t nodes = space.maxNodes; nodes >= 2; --nodes)
        {
            family.Enter(scheme, nodes);
            progress((done += EstimateWork(scheme, nodes)) / total);
        }
    }
}

} // namespace ns3::codededge

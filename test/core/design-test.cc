// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-privacy.h"
#include "ns3/coded-edge-resilience.h"
#include "ns3/coded-edge-shamir.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

PaperParameters
MakeParameters(uint32_t nodes, uint32_t blocksPerNode, uint32_t shares)
{
    return {.nodes = nodes, .blocksPerNode = blocksPerNode, .shares = shares};
}

Design
GetReferenceDesign(const std::string& name)
{
    const std::vector<ReferenceRound> rounds = LoadReferenceRounds();
    return std::ranges::find_if(rounds,
                                [&](const ReferenceRound& round) { return round.name == name; })
        ->design;
}

TEST(PaperDesign, GivesExample1WithItsGenerator)
{
    PaperParameters parameters = MakeParameters(5, 3, 5);
    parameters.scheme = 1;
    parameters.blockGenerator = parameters.shareGenerator = {0, 3, 1, 4, 2};
    EXPECT_EQ(ToJson(MakePaperDesign(parameters)), ToJson(GetReferenceDesign("example-1")));
}

TEST(PaperDesign, RejectsAGeneratorThatIsNoPermutation)
{
    PaperParameters parameters = MakeParameters(5, 3, 5);
    parameters.blockGenerator = {0, 1, 1, 2, 3};
    EXPECT_TRUE(Contains(GetErrorMessage([&] { MakePaperDesign(parameters); }), "each index"));
}

TEST(PaperDesign, GivesTheReferenceLists)
{
    EXPECT_EQ(ToJson(MakePaperDesign()), ToJson(GetReferenceDesign("ties-scheme2")));
    EXPECT_EQ(ToJson(MakePaperDesign(MakeParameters(9, 6, 7))),
              ToJson(GetReferenceDesign("scheme2-dear-channel")));
    PaperParameters coded;
    coded.scheme = 3;
    EXPECT_EQ(ToJson(MakePaperDesign(coded)), ToJson(GetReferenceDesign("ties-scheme3-1")));
    coded.dataBlocks = 6;
    coded.codedBlocks = 8;
    coded.sharesPerNode = 2;
    coded.decoder = DecoderKind::RANK;
    EXPECT_EQ(ToJson(MakePaperDesign(coded)),
              ToJson(GetReferenceDesign("rank-8-6-two-shares-gamma0.37")));
}

std::vector<uint32_t>
ListMembers(uint32_t set, size_t nodes)
{
    std::vector<uint32_t> members;
    for (uint32_t node = 0; node < nodes; ++node)
    {
        if ((set >> node & 1) != 0)
        {
            members.push_back(node);
        }
    }
    return members;
}

std::set<uint32_t>
PoolShares(const Design& design, const std::vector<uint32_t>& coalition)
{
    std::set<uint32_t> shares;
    for (const uint32_t node : coalition)
    {
        shares.insert(design.nodes[node].shares.begin(), design.nodes[node].shares.end());
    }
    return shares;
}

size_t
CountMaxShares(const Design& design, uint32_t colluders)
{
    size_t maxShares = 0;
    for (uint32_t set = 0; set < 1U << design.nodes.size(); ++set)
    {
        if (const auto members = ListMembers(set, design.nodes.size()); members.size() <= colluders)
        {
            maxShares = std::max(maxShares, PoolShares(design, members).size());
        }
    }
    return maxShares;
}

/// The designs that the paper's formula for a admits with e nodes against z colluders.
std::vector<Design>
ListAdmitted(uint32_t e, uint32_t z)
{
    std::vector<Design> designs;
    for (uint32_t p = 1; 3 * p <= 2 * e; ++p)
    {
        for (uint32_t n = 1; n <= e; ++n)
        {
            PaperParameters parameters = MakeParameters(e, p, n);
            parameters.threshold = ((e + p - 1) / p * n + e - 1) / e * z + 1;
            if (*parameters.threshold <= n)
            {
                designs.push_back(MakePaperDesign(parameters));
            }
        }
    }
    return designs;
}

TEST(Privacy, RejectsThe14LeakingDesignsAmongThePapers180)
{
    int admitted = 0;
    int leaking = 0;
    Scenario scenario;
    for (scenario.privacy = 1; scenario.privacy <= 4; ++scenario.privacy)
    {
        for (uint32_t nodes = 2; nodes <= 9; ++nodes)
        {
            for (const Design& design : ListAdmitted(nodes, scenario.privacy))
            {
                const bool leaks = CountMaxShares(design, scenario.privacy) >= design.threshold;
                EXPECT_TRUE(Contains(GetErrorMessage([&] { design.Check(scenario); }),
                                     leaks ? "is not private" : "(accepted)"));
                ++admitted;
                leaking += leaks ? 1 : 0;
            }
        }
    }
    EXPECT_EQ(admitted, 180);
    EXPECT_EQ(leaking, 14);
}

TEST(Privacy, AgreesWithCountingAllCoalitions)
{
    Random random(1);
    for (int trial = 0; trial < 200; ++trial)
    {
        const Design design = DrawSystem(random).first;
        const uint32_t level = FindPrivacyLevel(design);
        for (uint32_t colluders = 0; colluders <= 5; ++colluders)
        {
            const Exposure exposure = FindExposure(design, colluders);
            ASSERT_EQ(exposure.mostShares, CountMaxShares(design, colluders));
            ASSERT_EQ(PoolShares(design, exposure.coalition).size(), exposure.mostShares);
            ASSERT_LE(exposure.coalition.size(), colluders);
            ASSERT_EQ(colluders <= level, exposure.mostShares < design.threshold);
        }
    }
}

TEST(Privacy, FindsASmallerThresholdThanThePaper)
{
    EXPECT_EQ(MakePaperDesign({}, {.privacy = 4}).threshold, 8U);
}

TEST(Privacy, RejectsADesignWithTooManyCoalitionsToCount)
{
    Random random(2);
    Design design;
    design.shares = 150;
    design.nodes.resize(300);
    for (NodeAssignment& node : design.nodes)
    {
        std::set<uint32_t> shares;
        while (shares.size() < 8)
        {
            shares.insert(static_cast<uint32_t>(random.DrawUniformInteger(design.shares)));
        }
        node.shares.assign(shares.begin(), shares.end());
    }
    Scenario scenario;
    scenario.privacy = 18;
    const Exposure exposure = FindExposure(design, scenario.privacy);
    ASSERT_GT(exposure.mostShares, exposure.shares.size());
    design.threshold = exposure.mostShares;
    EXPECT_TRUE(Contains(FindFault(design, scenario), "cannot be shown to be private"));
}

/// How often the coalition receives each combination of shares, over all masks.
std::map<std::vector<Symbol>, int>
CountViews(const Design& design, uint32_t coalition, Symbol input)
{
    constexpr Symbol PRIME = 7;
    const Shamir shamir(Field(PRIME), design.shares, design.threshold);
    const std::set<uint32_t> held = PoolShares(design, ListMembers(coalition, design.nodes.size()));
    std::map<std::vector<Symbol>, int> views;
    SymbolMatrix secret(design.threshold, 1);
    SymbolMatrix shares;
    for (Symbol masks = 0;
         masks < static_cast<Symbol>(std::lround(std::pow(PRIME, design.threshold - 1)));
         ++masks)
    {
        for (Symbol row = 0, digits = masks * PRIME + input; row < design.threshold;
             ++row, digits /= PRIME)
        {
            secret[row][0] = digits % PRIME;
        }
        shamir.Share(secret, shares);
        std::vector<Symbol> view;
        std::transform(held.begin(), held.end(), std::back_inserter(view), [&](uint32_t share) {
            return shares[share][0];
        });
        ++views[view];
    }
    return views;
}

TEST(Privacy, AnyZNodesSeeTheSameDistributionForEveryInput)
{
    Scenario scenario;
    scenario.privacy = 2;
    const Design design = MakePaperDesign(MakeParameters(6, 4, 6), scenario);
    design.Check(scenario);
    int revealing = 0;
    for (uint32_t coalition = 0; coalition < 64; ++coalition)
    {
        const size_t size = ListMembers(coalition, 6).size();
        for (Symbol input = 1; input < 7 && size <= scenario.privacy + 1; ++input)
        {
            const bool same =
                CountViews(design, coalition, input) == CountViews(design, coalition, 0);
            ASSERT_TRUE(same || size > scenario.privacy);
            revealing += same ? 0 : 1;
        }
    }
    EXPECT_GT(revealing, 0); // one more node can tell inputs apart, so this test can see a leak
}

TEST(DesignCheck, NamesEachError)
{
    const std::vector<std::pair<std::function<void(Design&, Scenario&)>, std::string>> cases{
        {[](Design&, Scenario& s) { s.storage = 0.6667; }, "(accepted)"},
        {[](Design&, Scenario& s) { s.storage = 0.667; }, "(accepted)"},
        {[](Design&, Scenario& s) { s.storage = 0.66; }, "exceeds the storage: node 1"},
        {[](Design&, Scenario& s) { s.privacy = 2; }, "together hold shares"},
        {[](Design&, Scenario& s) { s.tau = 0; }, "tau must be"},
        {[](Design& d, Scenario&) { d.nodes.resize(2); }, "cannot finish"},
        {[](Design& d, Scenario&) {
             d.scheme = 1;
             d.wait = 13;
         },
         "the wait of 13"},
        {[](Design& d, Scenario&) { d.wait = 3; }, "only Scheme 1 waits"},
        {[](Design& d, Scenario&) { d.codedBlocks = 10; }, "does not code W"},
        {[](Design& d, Scenario&) { d.nodes[2].shares = {4, 4}; }, "node 3 lists share 5 twice"},
        {[](Design& d, Scenario&) { d.nodes[0].blocks = {9}; }, "node 1 lists block 10"}};
    for (const auto& [change, expected] : cases)
    {
        Design design = MakePaperDesign();
        Scenario scenario;
        change(design, scenario);
        EXPECT_TRUE(Contains(GetErrorMessage([&] { design.Check(scenario); }), expected));
    }
}

TEST(Resilience, AgreesWithTheEvaluatorOnAllSetsOfDeadNodes)
{
    Random random(3);
    for (int trial = 0; trial < 100; ++trial)
    {
        const auto [design, scenario] = DrawSystem(random);
        Evaluator evaluator(design, scenario);
        size_t minFatalCount = design.nodes.size();
        for (uint32_t set = 0; set < 1U << design.nodes.size(); ++set)
        {
            const std::vector<uint32_t> dead = ListMembers(set, design.nodes.size());
            std::vector<double> times(design.nodes.size());
            for (const uint32_t node : dead)
            {
                times[node] = INFINITE_TIME;
            }
            if (evaluator.GetLatency(times) == INFINITE_TIME)
            {
                minFatalCount = std::min(minFatalCount, dead.size());
            }
        }
        ASSERT_EQ(FindResilience(design).deadNodes + 1, minFatalCount);
    }
}

} // namespace

} // namespace ns3::codededge

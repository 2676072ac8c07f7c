// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-network-race.h"
#include "ns3/coded-edge-short-list.h"
#include "ns3/coded-edge-socket-transport.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/node-list.h"
#include "ns3/point-to-point-helper.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Returns a candidate's latency from a draw that all candidates share and an independent one. Both
/// are exponential with mean 1.
using RacedLatency = std::function<double(size_t candidate, double shared, double independent)>;

RaceResult
RaceFormula(size_t count,
            const RacedLatency& latency,
            const RaceSettings& settings = {},
            uint64_t seed = 1)
{
    const auto simulate = [&](size_t candidate) {
        Random shared(seed, RngSeedManager::GetRun());
        Random independent(shared.DrawUint64(), candidate);
        RaceTrial trial{.latencies = {}, .deadline = 4};
        while (trial.latencies.size() < settings.rounds)
        {
            trial.latencies.push_back(latency(candidate,
                                              -std::log(shared.DrawUniformReal()),
                                              -std::log(independent.DrawUniformReal())));
        }
        return trial;
    };
    return RaceCandidates(count, simulate, settings);
}

/// Candidates 2 and 3 gain 0.5 over candidate 0, beside a shared term with a mean of 100.
RaceResult
RaceSmallGain(const RaceSettings& settings = {})
{
    const std::vector<double> offsets{1, 5, 0.5, 0.5};
    const auto latency = [&](size_t i, double shared, double independent) {
        return 100 * shared + independent + offsets[i];
    };
    return RaceFormula(4, latency, settings);
}

TEST(NetworkRace, FindsAGainThatOnlyPairingShows)
{
    const RaceResult race = RaceSmallGain();
    EXPECT_GE(race.winner.candidate, 2U);
    EXPECT_EQ(race.ranking.front().candidate, race.winner.candidate);
    EXPECT_LT(race.winner.interval.high, 0);
}

TEST(NetworkRace, EliminatesAWorseCandidateEarly)
{
    const RaceResult race = RaceSmallGain();
    EXPECT_EQ(race.ranking.back().candidate, 1U);
    EXPECT_EQ(race.ranking.back().runs, 8U);
}

TEST(NetworkRace, MeasuresTheWinnerInFreshRuns)
{
    const RaceResult race = RaceSmallGain();
    EXPECT_NEAR(race.winner.difference, race.winner.summary.mean - race.first.summary.mean, 1e-9);
    EXPECT_NE(race.winner.summary.mean, race.ranking.front().summary.mean);
}

TEST(NetworkRace, RestoresRngRun)
{
    const uint64_t run = RngSeedManager::GetRun();
    RaceSmallGain();
    EXPECT_EQ(RngSeedManager::GetRun(), run);
}

TEST(NetworkRace, ReportsIncreasingProgress)
{
    std::vector<double> progress;
    RaceSmallGain({.progress = [&](double fraction) { progress.push_back(fraction); }});
    EXPECT_TRUE(std::ranges::is_sorted(progress));
    EXPECT_EQ(progress.back(), 1);
}

TEST(NetworkRace, RarelyReplacesTheFirstOfEqualCandidates)
{
    int changes = 0;
    for (uint64_t seed = 0; seed < 100; ++seed)
    {
        const auto same = [](size_t, double shared, double independent) {
            return shared + independent;
        };
        changes += RaceFormula(6, same, {}, seed).winner.candidate != 0 ? 1 : 0;
    }
    EXPECT_LE(changes, 10);
}

TEST(NetworkRace, GivesIntervalsThatCoverTheTrueDifference)
{
    for (const auto& [objective, rounds, expected] :
         {std::tuple(Objective::MEAN, 5U, -4.0),
          {Objective::P99, 25, -4 * std::log(100)},
          {Objective::DEADLINE, 5, std::exp(-4) - std::exp(-0.8)}})
    {
        int covered = 0;
        for (uint64_t seed = 0; seed < 200; ++seed)
        {
            const auto latency = [](size_t i, double shared, double independent) {
                return i == 0 ? 5 * shared : independent;
            };
            const ConfidenceInterval interval =
                RaceFormula(2,
                            latency,
                            {.objective = objective, .runs = 32, .rounds = rounds},
                            seed)
                    .winner.interval;
            covered += interval.low <= expected && expected <= interval.high ? 1 : 0;
        }
        EXPECT_GE(covered, 180) << rounds;
    }
}

TEST(NetworkRace, MinimizesTheObjective)
{
    // Candidate 1 has the lowest mean, 2 the shortest tail, and only 3 is often in time.
    const auto latency = [](size_t i, double shared, double) {
        return std::vector<double>{50, 5 + 5 * shared, 15, shared < 1 ? 1 : 40.0}[i];
    };
    EXPECT_EQ(RaceFormula(4, latency, {.objective = Objective::MEAN, .runs = 16, .rounds = 100})
                  .winner.candidate,
              1U);
    EXPECT_EQ(RaceFormula(4, latency, {.objective = Objective::P99, .runs = 16, .rounds = 100})
                  .winner.candidate,
              2U);
    EXPECT_EQ(RaceFormula(4, latency, {.objective = Objective::DEADLINE, .runs = 16, .rounds = 100})
                  .winner.candidate,
              3U);
    EXPECT_EQ(RaceFormula(3, latency, {.objective = Objective::DEADLINE, .runs = 16, .rounds = 100})
                  .winner.candidate,
              1U);
}

TEST(NetworkRace, RejectsTooFewRoundsForThe99thPercentile)
{
    EXPECT_TRUE(
        Contains(GetErrorMessage([] { RaceSmallGain({.objective = Objective::P99}); }), "400"));
}

TEST(NetworkRace, HasNoWinnerIfNoRoundCompletes)
{
    const auto fail = [](size_t, double, double) { return HUGE_VAL; };
    for (const Objective objective : {Objective::MEAN, Objective::P99, Objective::DEADLINE})
    {
        const RaceSettings settings{.objective = objective, .runs = 4, .rounds = 100};
        EXPECT_TRUE(Contains(GetErrorMessage([&] { RaceFormula(3, fail, settings); }),
                             "completed none of 400 rounds"));
    }
}

TEST(NetworkRace, PrefersTheCandidateWithFewerFailures)
{
    for (const size_t failing : {0, 1})
    {
        for (const double limit : {0.0, 2.0})
        {
            const RaceResult race = RaceFormula(2, [&](size_t i, double shared, double) {
                return i != failing ? 10 + shared : shared > limit ? HUGE_VAL : shared;
            });
            EXPECT_EQ(race.winner.candidate, 1 - failing);
            EXPECT_EQ(race.winner.summary.completed, 160U);
        }
    }
}

/// One user with a lossy wire to each node.
void
InstallOnLossyWires(const Design& design,
                    CodedEdgeHelper& edge,
                    bool assignsStreams,
                    const Ptr<SocketTransport>& transport = CreateObject<SocketTransport>())
{
    const NodeContainer user(1);
    const NodeContainer nodes(design.nodes.size());
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.Install(NodeContainer(user, nodes));
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Mbps"));
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    for (uint32_t node = 0; node < nodes.GetN(); ++node, addresses.NewNetwork())
    {
        const NetDeviceContainer link = wire.Install(user.Get(0), nodes.Get(node));
        addresses.Assign(link);
        const auto errors = CreateObject<RateErrorModel>();
        errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
        errors->SetRate(0.2);
        if (assignsStreams)
        {
            errors->AssignStreams(100'000 + node);
        }
        link.Get(0)->SetAttribute("ReceiveErrorModel", PointerValue(errors));
    }
    edge.Install(user, nodes, transport);
}

/// Races two copies of a design for one user and two nodes.
RaceResult
RaceEqualDesigns(const std::function<void(const Design&, CodedEdgeHelper&)>& install)
{
    Design design;
    design.shares = design.threshold = 2;
    design.nodes = {{{0}, {0}}, {{0}, {1}}};
    const Scenario scenario{.users = 1, .rows = 60, .cols = 10, .storage = 1};
    return RaceDesigns({design, design}, scenario, install, {.runs = 3, .rounds = 5});
}

TEST(NetworkRace, ReportsWhetherTheDrawsOfAScriptsNetworkArePaired)
{
    Simulator::Destroy();
    for (const bool assignsStreams : {true, false})
    {
        const RaceResult race = RaceEqualDesigns([&](const Design& design, CodedEdgeHelper& edge) {
            InstallOnLossyWires(design, edge, assignsStreams);
        });
        EXPECT_EQ(race.isPaired, assignsStreams);
        EXPECT_EQ(race.ranking[0].summary.mean == race.ranking[1].summary.mean, assignsStreams);
        EXPECT_EQ(race.exposure.requests, 15U);
        EXPECT_EQ(race.privacyHolds, true);
    }
}

TEST(NetworkRace, DestroysTheNodesOfATrialThatThrows)
{
    Simulator::Destroy();
    const auto omitInstall = [](const Design&, CodedEdgeHelper&) { CreateObject<Node>(); };
    EXPECT_TRUE(Contains(GetErrorMessage([&] { RaceEqualDesigns(omitInstall); }), "Install"));
    EXPECT_EQ(NodeList::GetNNodes(), 0U);
}

TEST(NetworkRace, RejectsAndKeepsExistingNodes)
{
    Simulator::Destroy();
    const NodeContainer existing(1);
    EXPECT_TRUE(Contains(GetErrorMessage([] { RaceEqualDesigns({}); }), "before any node"));
    EXPECT_EQ(NodeList::GetNNodes(), 1U);
    Simulator::Destroy();
}

/// A transport that reports the given exposure.
class FixedExposureTransport : public SocketTransport
{
  public:
    explicit FixedExposureTransport(const ExposureCounts& exposure)
        : m_exposure(exposure)
    {
    }

    ExposureCounts GetExposure() const override
    {
        return m_exposure;
    }

  private:
    ExposureCounts m_exposure;
};

RaceResult
RaceWithExposure(const ExposureCounts& exposure, bool encrypts)
{
    Simulator::Destroy();
    return RaceEqualDesigns([&](const Design& design, CodedEdgeHelper& edge) {
        const auto transport = CreateObject<FixedExposureTransport>(exposure);
        transport->SetAttribute("Encrypt", BooleanValue(encrypts));
        InstallOnLossyWires(design, edge, true, transport);
    });
}

TEST(NetworkRace, RejectsAWinnerThatExposesX)
{
    for (const ExposureCounts& exposure : {ExposureCounts{.requests = 5, .toOneBystander = 1},
                                           ExposureCounts{.requests = 5, .toColluders = 1}})
    {
        EXPECT_TRUE(
            Contains(GetErrorMessage([&] { RaceWithExposure(exposure, true); }), "exposed x"));
    }
}

TEST(NetworkRace, ReportsBrokenPrivacyIfEncryptionIsTurnedOff)
{
    EXPECT_EQ(RaceWithExposure({.requests = 5, .toOneBystander = 1}, false).privacyHolds, false);
}

TEST(NetworkRace, ReportsUnknownPrivacyIfPacketsCannotBeObserved)
{
    EXPECT_EQ(RaceWithExposure({.requests = 5, .unseen = "a device"}, false).privacyHolds,
              std::nullopt);
}

TEST(ShortList, BeginsWithTheIdealWinnerAndVaries)
{
    SearchSettings settings;
    settings.space.maxNodes = 5;
    settings.samples = settings.freshSamples = 256;
    const auto search = [](const SearchSettings& variant) { return SearchPaperFamily(variant); };
    const Design ideal = search(settings)->design;

    Evaluator slow(ideal, WithGamma(settings.scenario, 0.3, false));
    const std::vector<double> times(ideal.nodes.size(), 100);
    EXPECT_NEAR(FitGamma(ideal, settings, {{times, slow.GetLatency(times)}}, false), 0.3, 1e-3);

    const std::vector<ListedDesign> list = MakeShortList(ideal, settings, search, true);
    EXPECT_EQ(list.front().design, ideal);
    std::set<uint32_t> nodes;
    std::set<uint32_t> schemes;
    std::set<uint32_t> tasks;
    for (const ListedDesign& listed : list)
    {
        EXPECT_NO_THROW(listed.design.Check(settings.scenario));
        nodes.insert(Demand(listed.design).nodes);
        tasks.insert(Demand(listed.design).tasks);
        schemes.insert(listed.design.scheme);
    }
    EXPECT_EQ(nodes, (std::set<uint32_t>{3, 4, 5}));
    EXPECT_GE(schemes.size(), 2U);
    EXPECT_LE(*tasks.begin(), 5U);
}

} // namespace

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "test-support.h"

#include "ns3/coded-edge-module.h"
#include "ns3/coded-edge-timing.h"
#include "ns3/core-module.h"

#include <cstdint>
#include <format>
#include <functional>
#include <vector>

namespace ns3::codededge
{

/// A system with its records. It destroys the simulation when it goes.
class SystemUnderTest
{
  public:
    explicit SystemUnderTest(const Design& design = MakePaperDesign(),
                             const Scenario& scenario = {})
        : helper(design, scenario),
          users(scenario.users),
          edges(static_cast<uint32_t>(design.nodes.size()))
    {
    }

    SystemUnderTest(const ModelPlan& plan, const Scenario& scenario)
        : helper(plan, scenario),
          users(scenario.users),
          edges(plan.CountNodes())
    {
    }

    ~SystemUnderTest()
    {
        Simulator::Destroy();
    }

    ApplicationContainer Install(const Ptr<Transport>& given = nullptr)
    {
        ApplicationContainer applications = helper.Install(users, edges, given ? given : transport);
        helper.AssignStreams(0);
        monitor = helper.InstallMonitor();
        helper.GetCoordinator()->TraceConnectWithoutContext(
            "RoundEnded",
            Callback<void, const RoundRecord&>(
                [this](const RoundRecord& record) { records.push_back(record); }));
        helper.GetCoordinator()->TraceConnectWithoutContext(
            "RequestEnded",
            Callback<void, const RequestRecord&>(
                [this](const RequestRecord& record) { requests.push_back(record); }));
        return applications;
    }

    /// Runs so many rounds, and returns the first.
    const RoundRecord& Run(uint32_t rounds = 1)
    {
        if (!monitor)
        {
            Install();
        }
        helper.ScheduleRounds(rounds);
        Simulator::Run();
        return records.at(0);
    }

    CodedEdgeHelper helper;
    NodeContainer users;
    NodeContainer edges;
    Ptr<RoundMonitor> monitor;
    Ptr<Transport> transport; ///< that Install takes if it is given none
    std::vector<RoundRecord> records;
    std::vector<RequestRecord> requests;
};

/// Runs the body with ns-3's run numbers 1 to count.
inline void
ForSeeds(uint32_t count, const std::function<void(uint32_t)>& body)
{
    for (uint32_t seed = 1; seed <= count; ++seed)
    {
        SCOPED_TRACE(std::format("run {}", seed));
        RngSeedManager::SetRun(seed);
        body(seed);
    }
    RngSeedManager::SetRun(1);
}

inline void
Listen(const Ptr<Object>& source,
       const char* name,
       const std::function<void(const RoundStep&)>& handler)
{
    ASSERT_TRUE(
        source->TraceConnectWithoutContext(name, Callback<void, const RoundStep&>(handler)));
}

inline Design
MakeSchemeDesign(uint32_t scheme)
{
    PaperParameters parameters;
    parameters.scheme = scheme;
    return MakePaperDesign(parameters);
}

inline double
AddPhases(const PhaseTimes& phases)
{
    return phases.waiting + phases.upload + phases.computation + phases.download + phases.decoding;
}

/// Stops and revives random nodes at random times, and expects no round to be wrong or to hang.
inline void
ExpectSurvivalOfChurn(SystemUnderTest& system, uint32_t rounds)
{
    Random random(rounds);
    Listen(system.helper.GetCoordinator(), "RoundStarted", [&](const RoundStep& /* step */) {
        for (int change = 0; change < 6; ++change)
        {
            const auto edge = system.helper.GetEdge(
                static_cast<uint32_t>(random.DrawUniformInteger(system.edges.GetN())));
            const auto action = random.DrawUniformInteger(2) == 0 ? &EdgeApplication::Fail
                                                                  : &EdgeApplication::Recover;
            Simulator::Schedule(Seconds(2 * random.DrawUniformReal()), action, edge);
        }
    });
    system.Run(rounds);
    ASSERT_EQ(system.records.size(), rounds);
    for (const RoundRecord& record : system.records)
    {
        ASSERT_TRUE(record.correct ||
                    (record.outcome == RoundOutcome::NODES_LOST && !record.cause.empty()))
            << record.round << record.cause;
    }
    EXPECT_GT(system.monitor->GetCorrectCount(), rounds / 10);
    EXPECT_LT(system.monitor->GetCorrectCount(), rounds - 10);
}

} // namespace ns3::codededge

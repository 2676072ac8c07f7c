// SPDX-License-Identifier: GPL-2.0-only

// The suite that an ns-3 tree's test.py runs. It checks that the module works with that tree's
// version and profile; the full tests are those of "./coded-edge test".

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

class RoundTestCase : public TestCase
{
  public:
    RoundTestCase(uint32_t scheme, DecoderKind decoder)
        : TestCase("Scheme " + std::to_string(scheme) +
                   (decoder == DecoderKind::RANK ? ", rank" : ""))
    {
        m_parameters.scheme = scheme;
        m_parameters.decoder = decoder;
    }

  private:
    void DoRun() override
    {
        const Scenario scenario{.users = 2, .rows = 2, .cols = 2};
        const Design design = MakePaperDesign(m_parameters);
        const std::vector<double> setupTimes{7, 0, 7, 3, 4, 8, 0, 10, 1};
        CodedEdgeHelper edge(design, scenario);
        edge.SetModel({{1, 2}, {-3, 4}});
        edge.SetSetupTimes(setupTimes);
        edge.Install(NodeContainer(2), NodeContainer(9));
        const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
        std::vector<std::vector<double>> answers(2);
        edge.ScheduleRounds(3, 0, {{5, 6}, {0.5, 0}}, [&](const Answer& answer) {
            answers[answer.user] = answer.values;
        });
        Simulator::Run();
        Simulator::Destroy();

        const bool isCorrect = answers == decltype(answers){{17, 9}, {0.5, -1.5}};
        NS_TEST_ASSERT_MSG_EQ(isCorrect, true, "each user gets its W x");
        NS_TEST_ASSERT_MSG_EQ(monitor->GetCorrectCount(), 3U, "every round is correct");
        NS_TEST_ASSERT_MSG_EQ_TOL(monitor->GetSummary().mean,
                                  Evaluator(design, scenario).GetLatency(setupTimes),
                                  1e-6,
                                  "the simulation agrees with the evaluator");
    }

    PaperParameters m_parameters;
};

class CodedEdgeTestSuite : public TestSuite
{
  public:
    CodedEdgeTestSuite()
        : TestSuite("coded-edge")
    {
        for (const uint32_t scheme : {1, 2, 3})
        {
            AddTestCase(new RoundTestCase(scheme, DecoderKind::PEELING));
        }
        AddTestCase(new RoundTestCase(3, DecoderKind::RANK));
    }
};

CodedEdgeTestSuite g_suite;

} // namespace

} // namespace ns3::codededge

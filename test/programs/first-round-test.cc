// SPDX-License-Identifier: GPL-2.0-only

// Recomputes the numbers of docs/first-round.md, and looks for each on the page.

#include "test-support.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

const std::string DATA = CODED_EDGE_ROOT "/examples/data/first-round/";

class FirstRound : public testing::Test
{
  protected:
    template <typename... Cells>
    void ExpectRow(const Cells&... cells) const
    {
        EXPECT_TRUE(
            Contains(m_page, "\n| " + JoinStrings({std::format("{}", cells)...}, " | ") + " |\n"));
    }

    static std::string Pair(const Symbol* entries)
    {
        return std::format("({}, {})", entries[0], entries[1]);
    }

    static std::array<Symbol, 2> ReadRow(const std::string& file, size_t row)
    {
        const RealMatrix matrix = ReadMatrix(DATA + file);
        return {static_cast<Symbol>(matrix[row][0]), static_cast<Symbol>(matrix[row][1])};
    }

    SymbolMatrix Share(const SymbolMatrix& secretAndMask) const
    {
        SymbolMatrix shares;
        m_shamir.Share(secretAndMask, shares);
        return shares;
    }

    const std::string m_page =
        ReadFile(CODED_EDGE_ROOT "/docs/first-round.md", limits::DATA_FILE_BYTES);
    const Design m_design = Design::Load(DATA + "design.json");
    const Field m_field{11};
    const Shamir m_shamir{m_field, m_design.shares, m_design.threshold};
};

TEST_F(FirstRound, ShowsTheSharesResultsAndAnswers)
{
    const std::string picture =
        ReadFile(CODED_EDGE_ROOT "/docs/figures/first-round.svg", limits::DATA_FILE_BYTES);
    const SymbolMatrix points = Share({{0}, {1}});
    EXPECT_TRUE(Contains(m_page, std::format("t = {} and t = {}", points[0][0], points[1][0])));
    const std::vector<Symbol> weights = m_shamir.Reconstruct({0, 1}, {{1, 0}, {0, 1}});
    const SymbolMatrix masks{{4, 9}, {6, 2}};
    SymbolMatrix results(4, 2); // a row for each share and block, a column for each user
    for (size_t user = 0; user < 2; ++user)
    {
        const auto x = ReadRow("x.csv", user);
        const SymbolMatrix shares = Share({{x[0], x[1]}, {masks[user][0], masks[user][1]}});
        ExpectRow(user + 1, Pair(x.data()), Pair(masks[user]), Pair(shares[0]), Pair(shares[1]));
        EXPECT_TRUE(Contains(picture, "Share 1: " + Pair(shares[0])));
        EXPECT_TRUE(Contains(picture, "Share 2: " + Pair(shares[1])));
        std::array<std::string, 2> sums;
        std::array<Symbol, 2> answer{};
        for (size_t block = 0; block < 2; ++block)
        {
            const auto row = ReadRow("w.csv", block);
            ExpectRow(block + 1, Pair(row.data()));
            const Symbol first = results[block][user] = m_field.Dot(row.data(), shares[0], 2);
            const Symbol second = results[2 + block][user] = m_field.Dot(row.data(), shares[1], 2);
            answer[block] = m_shamir.Reconstruct({0, 1}, {{first}, {second}})[0];
            EXPECT_EQ(answer[block], row[0] * x[0] + row[1] * x[1]);
            sums[block] = std::format("{} * {} + {} * {} = {}",
                                      weights[0],
                                      first,
                                      weights[1],
                                      second,
                                      answer[block]);
        }
        ExpectRow(user + 1, sums[0], sums[1], Pair(answer.data()));
    }
    for (uint32_t i = 0; i < 4; ++i)
    {
        std::vector<uint32_t> holders;
        for (uint32_t node = 0; node < 3; ++node)
        {
            if (m_design.nodes[node].shares[0] == i / 2)
            {
                holders.push_back(node);
            }
        }
        ExpectRow(std::format("Block {}, share {}", i % 2 + 1, i / 2 + 1),
                  results[i][0],
                  results[i][1],
                  FormatIndices("node", holders));
    }

    const int a = static_cast<int>(results[0][0]) - static_cast<int>(results[0][1]);
    EXPECT_TRUE(
        Contains(m_page, std::format("a = {} and b = {}", a, static_cast<int>(results[0][1]) - a)));
}

TEST_F(FirstRound, ShowsTheOneMaskThatFitsEachInput)
{
    std::vector<std::string> fitting;
    for (Symbol x = 0; x < 11; ++x)
    {
        for (Symbol mask = 0; mask < 11; ++mask)
        {
            if (Share({{x}, {mask}})[0][0] == 2)
            {
                fitting.push_back(std::format("{}", mask));
            }
        }
    }
    ExpectRow("Its mask was", JoinStrings(fitting, " | "));
}

void
Record(std::vector<RoundStep>* steps, const RoundStep& step)
{
    steps->push_back(step);
}

TEST_F(FirstRound, ShowsTheTimesOfTheSimulation)
{
    Scenario scenario;
    scenario.storage = 1;
    scenario.gamma = 2;
    scenario.decodingCost = DecodingCost::ERASURE;
    const std::vector<double> setupTimes{3, 1, 1};
    CodedEdgeHelper edge(m_design, scenario);
    edge.SetModel(ReadMatrix(DATA + "w.csv"));
    edge.SetSetupTimes(setupTimes);
    edge.Install(NodeContainer(2), NodeContainer(3));
    std::array<std::vector<RoundStep>, 3> work;
    std::vector<RoundStep> sent;
    std::vector<RoundStep> received;
    const auto listen = [](Ptr<Object> object, const char* source, std::vector<RoundStep>& steps) {
        object->TraceConnectWithoutContext(source, MakeBoundCallback(&Record, &steps));
    };
    for (uint32_t node = 0; node < 3; ++node)
    {
        listen(edge.GetEdge(node), "ShareReceived", work[node]);
        listen(edge.GetEdge(node), "ResultFinished", work[node]);
    }
    listen(edge.GetCoordinator(), "ResultSent", sent);
    listen(edge.GetUser(0), "ResultReceived", received);
    listen(edge.GetUser(0), "DecodingEnded", received);
    edge.ScheduleRound(Seconds(0), ReadMatrix(DATA + "x.csv"));
    Simulator::Run();
    Simulator::Destroy();

    for (uint32_t node = 0; node < 3; ++node)
    {
        const std::vector<RoundStep>& steps = work[node];
        ASSERT_EQ(steps.size(), 3);
        ExpectRow(node + 1, steps[0].time, setupTimes[node], steps[1].time, steps[2].time);
    }
    ASSERT_EQ(sent.size(), 4);
    ASSERT_EQ(received.size(), 5);
    for (size_t i = 0; i < 4; ++i)
    {
        ExpectRow(std::format("Block {}, share {}", sent[i].block + 1, sent[i].share + 1),
                  sent[i].copies,
                  sent[i].time,
                  received[i].time);
    }
    EXPECT_TRUE(
        Contains(m_page,
                 std::format("{:.10g} units for decoding, so the **latency** is {:.10g} units",
                             received[4].time - received[3].time,
                             received[4].time)));
}

TEST_F(FirstRound, HasACommandThatDoesWhatThePageSays)
{
    const size_t start = m_page.find("./coded-edge run") + std::string("./coded-edge run").size();
    const std::string command =
        std::format("data='{}'; coded-edge-run{}",
                    DATA,
                    m_page.substr(start, m_page.find("\n```", start) - start));
    const TemporaryDirectory directory;
    const Outcome outcome = Execute(command, directory);
    EXPECT_TRUE(Contains(outcome.out, "latency      32 units"));
    EXPECT_EQ(outcome.err, "");
    EXPECT_EQ(directory.Read("y.csv"), "4,5\n2,4\n");

    std::string straggling = command;
    straggling.replace(straggling.find("3,1,1"), 5, "3,inf,1");
    EXPECT_TRUE(Contains(Execute(straggling).out, "latency      34 units"));
    EXPECT_TRUE(Contains(m_page, "it takes 34 units"));
    EXPECT_TRUE(Contains(Execute(command + " --privacy=2").err, "not private against 2"));
}

} // namespace

} // namespace ns3::codededge

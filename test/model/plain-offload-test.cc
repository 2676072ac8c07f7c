// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

class PlainOffloadOnSockets : public testing::Test
{
  protected:
    /// Runs one request on a W of 3 x 2, and expects these bytes a value in its two messages.
    void ExpectValueBytes(const RealMatrix& weights,
                          const RealMatrix& x,
                          uint32_t inputBytes,
                          uint32_t outputBytes)
    {
        WiredSystem system(MakePlainDesign(), {}, MakePlainScenario({.users = 1}));
        if (m_hasRealUnits)
        {
            system.helper.SetNodeRate(1e6);
            system.helper.SetUserRate(1e6);
            system.helper.SetSetupTimes({MilliSeconds(1)});
        }
        system.helper.SetModel(weights);
        system.Install();
        system.helper.ScheduleRound(Seconds(0), x, [&](const Answer& answer) {
            m_answer = answer;
        });
        system.helper.StopWhenDone();
        Simulator::Run();
        const RoundRecord& record = system.records.at(0);
        EXPECT_TRUE(record.correct);
        EXPECT_EQ(record.uploadBytes, MessageHeader::SIZE + 2 * inputBytes);
        EXPECT_EQ(record.downloadBytes, MessageHeader::SIZE + 3 * outputBytes);
        EXPECT_EQ(system.sockets->GetOverhead().vainBytes, 0U);
    }

    bool m_hasRealUnits = true;
    Answer m_answer;
};

TEST_F(PlainOffloadOnSockets, SendsRealsAsFloats)
{
    const RealMatrix weights{{0.1, 0.2}, {-0.3, 0.4}, {500.5, -0.6}};
    ExpectValueBytes(weights, {{1.7, -2.9}}, 4, 4);
    for (size_t row = 0; row < weights.GetRows(); ++row)
    {
        const double expected = 1.7 * weights[row][0] - 2.9 * weights[row][1];
        EXPECT_NEAR(m_answer.values.at(row), expected, 1e-6 * std::abs(expected));
        EXPECT_NEAR(m_answer.values[row], expected, m_answer.errorBounds.at(row));
    }
}

TEST_F(PlainOffloadOnSockets, SendsIntegersExactlyIn32Bits)
{
    ExpectValueBytes({{1, 0}, {0, 1}, {-3, 1}}, {{123456789, -1}}, 4, 4);
    EXPECT_EQ(m_answer.integers, (std::vector<int64_t>{123456789, -1, -370370368}));
}

TEST_F(PlainOffloadOnSockets, SendsLargerIntegersAsSymbols)
{
    ExpectValueBytes({{1, 0}, {0, 1}, {100, 1}}, {{123456789, -1}}, 4, 8);
    EXPECT_EQ(m_answer.integers, (std::vector<int64_t>{123456789, -1, 12345678899}));
}

TEST_F(PlainOffloadOnSockets, SendsSymbolsInNormalizedUnits)
{
    m_hasRealUnits = false;
    ExpectValueBytes({{0.1, 0.2}, {-0.3, 0.4}, {0.5, -0.6}}, {{1.7, -2.9}}, 8, 8);
}

} // namespace

} // namespace ns3::codededge

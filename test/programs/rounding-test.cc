// SPDX-License-Identifier: GPL-2.0-only

// Rounding and --precision in the programs.

#include "test-support.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

class RoundingOptions : public testing::Test
{
  protected:
    /// Writes W and x, and returns the options that name them.
    std::string WriteData(const std::string& weights, const std::string& inputs) const
    {
        m_directory.Write("w.csv", weights);
        m_directory.Write("x.csv", inputs);
        return " --matrix=w.csv --inputs=x.csv";
    }

    TemporaryDirectory m_directory;
};

TEST_F(RoundingOptions, RunWritesASmallOutputBesideATimestamp)
{
    const std::string data = WriteData("0.5,0\n0,0.5\n", "1700000000.5,0.25\n");
    ExecuteForJson("coded-edge-run --rounds=1 --output=y.csv" + data, m_directory);
    EXPECT_EQ(m_directory.Read("y.csv"), "850000000.25,0.125\n");
}

TEST_F(RoundingOptions, RunWritesNoFileForAWrongInteger)
{
    const std::string data = WriteData("3000000000,1\n1,2\n", "3000000001,7\n");
    const Outcome outcome = Execute("coded-edge-run --rounds=1 --output=y.csv" + data, m_directory);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(Contains(outcome.err, "expected the integer 9000000003000000007"));
    EXPECT_EQ(m_directory.List(), (std::vector<std::string>{"w.csv", "x.csv"}));
}

TEST_F(RoundingOptions, OptimizeAndRunChooseOneFieldForBinaryData)
{
    const std::string data =
        WriteData("1,0,1\n1,1,1\n0,0,1\n", "1,0,1\n1,1,0\n") + " --precision=1e-3";
    const Json best =
        ExecuteForJson("coded-edge-optimize --maxNodes=4 --save=best.json" + data, m_directory);
    const Json run =
        ExecuteForJson("coded-edge-run --design=best.json --rounds=1 --output=y.csv" + data,
                       m_directory);
    EXPECT_EQ(run["scenario"]["symbolBits"], best["scenario"]["symbolBits"]);
    EXPECT_EQ(m_directory.Read("y.csv"), "2,2,1\n1,2,0\n");
}

TEST_F(RoundingOptions, PrecisionKeepsThePrivacyErrorOfALeakingDesign)
{
    const std::string run =
        "coded-edge-run --design=" CODED_EDGE_ROOT "/test/data/design-v2.json --privacy=4";
    for (const char* precision : {"", " --precision=1e-3"})
    {
        EXPECT_TRUE(Contains(Execute(run + precision).err, "not private"));
    }
}

} // namespace

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "onnx-fixture.h"
#include "test-support.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-report-json.h"

#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Generations = writer::Onnx;

std::string
GetDecoderFile(const std::string& name)
{
    return CODED_EDGE_ROOT "/examples/data/decoder/" + name;
}

std::string
MakeGenerateCommand(const std::string& options)
{
    return std::format("coded-edge-run --model={} --inputs={} {}",
                       GetDecoderFile("decoder.onnx"),
                       GetDecoderFile("prompt.csv"),
                       options);
}

std::string
MakeConfigurationCommand(const std::string& name, const std::string& options)
{
    return std::format(
        "coded-edge-optimize --model={} --maxNodes=2 --family=paper --samples=512 {}",
        GetDecoderFile(name),
        options);
}

constexpr const char* DECODER_RATES = "--users=1 --storage=1 --userRate=1M --nodeRate=1G "
                                      "--uplink=50Mbps --rtt=1ms --setup=100us --promptLength=5 ";
constexpr const char* LLAMA_RATES =
    "--users=1 --storage=1 --userRate=10G --nodeRate=1T "
    "--uplink=1Gbps --setup=100us --promptLength=128 --generate=64 ";

TEST_F(Generations, GiveTheTokensOfOnnxRuntimeAgainstTwoColluders)
{
    const Json report =
        ExecuteForJson(MakeGenerateCommand("--generate=12 --privacy=2 --output=y.csv"),
                       m_directory);
    EXPECT_EQ(m_directory.Read("y.csv"), ReadFile(GetDecoderFile("expected.csv"), 100));
    EXPECT_EQ(report["privacy"]["achieved"], 2);
    EXPECT_EQ(report["generation"]["roundsPerToken"], 9);
    EXPECT_LT(report["roundingError"], 1e-6);
}

TEST_F(Generations, GiveTheSameTokensWithOtherFeatures)
{
    for (const char* options : {"--liars=2",
                                "--pads=2 --arrivalRate=1e-4 --rounds=2",
                                "--precision=1e-3 --shareSeeds=true",
                                "--pool=12 --select=random --runs=2",
                                "--network=wifi --nodes=3 --storage=1"})
    {
        ExecuteForJson(MakeGenerateCommand("--generate=3 --output=y.csv ") + options, m_directory);
        EXPECT_EQ(m_directory.Read("y.csv"), "94,61,38\n") << options;
    }
}

TEST_F(Generations, CountAsOneRequestInTheExposureAudit)
{
    const Json report =
        ExecuteForJson(MakeGenerateCommand("--generate=3 --network=wifi --nodes=3 --storage=1"));
    EXPECT_EQ(report["exposure"]["requests"], 1);
}

TEST_F(Generations, KeepTheCachesOfOverlappingUsersApart)
{
    m_directory.Write("x.csv", "7,7,7,7,7\n45,49,72,91,3\n");
    ExecuteForJson(
        std::format("coded-edge-run --model={} --inputs=x.csv --generate=4 --output=y.csv "
                    "--arrivals=perUser --arrivalRate=0.05 --rounds=2 --inFlight=2",
                    GetDecoderFile("decoder.onnx")),
        m_directory);
    EXPECT_TRUE(m_directory.Read("y.csv").ends_with("\n94,61,38,81\n"));
}

TEST_F(Generations, SplitTheirLatencyAtTheFirstToken)
{
    const std::string options = "--nodes=3 --storage=1 --setupTimes=5,5,5 --generate=";
    const Json one = ExecuteForJson(MakeGenerateCommand(options + "1"));
    const Json four = ExecuteForJson(MakeGenerateCommand(options + "4"));
    const double firstToken = one["seconds"]["mean"];
    EXPECT_TRUE(one["generation"]["tokensPerSecond"].is_null());
    EXPECT_NEAR(four["generation"]["timeToFirstToken"], firstToken, 1e-9);
    EXPECT_NEAR(four["generation"]["tokensPerSecond"],
                3 / (GetNumber(four, "/seconds/mean") - firstToken),
                1e-9);
}

TEST_F(Generations, RunAsThePlanFromTheirConfigurationPredicts)
{
    // Memory for the cache alone, for one layer too, and for the whole model.
    for (const auto& [memory, roundCount] :
         std::vector<std::pair<std::string, int>>{{"--userMemory=4096", 10},
                                                  {"--userMemory=17kB", 9},
                                                  {"--userRate=1G", 0}})
    {
        const Json plan = ExecuteForJson(
            MakeConfigurationCommand("config.json",
                                     DECODER_RATES + memory + " --generate=12 --save=plan.json"),
            m_directory);
        const Json run =
            ExecuteForJson(MakeGenerateCommand("--scenario=plan.json --rounds=4 --output=y.csv"),
                           m_directory);
        EXPECT_EQ(m_directory.Read("y.csv"), ReadFile(GetDecoderFile("expected.csv"), 100));
        EXPECT_EQ(plan["generation"]["roundsPerToken"], roundCount);
        for (const char* key : {"/seconds/mean",
                                "/generation/timeToFirstToken",
                                "/generation/tokensPerSecond",
                                "/generation/roundsPerToken",
                                "/generation/bytesPerToken",
                                "/alternatives/local/generation/timeToFirstToken",
                                "/alternatives/local/generation/tokensPerSecond"})
        {
            EXPECT_NEAR(GetNumber(plan, key), GetNumber(run, key), 0.03 * GetNumber(run, key))
                << key << " with " << memory;
        }
    }
}

TEST(GenerationPlans, Take65RoundsForATokenOfLlama)
{
    const Json report =
        ExecuteForJson(MakeConfigurationCommand("llama-3.2-1b.json",
                                                std::string(LLAMA_RATES) + "--userMemory=533MB"));
    EXPECT_EQ(report["generation"]["roundsPerToken"], 65);
    // 1,235,814,400 parameters without the 67,584 of the norms, with the tied matrix once.
    EXPECT_EQ(report["alternatives"]["local"]["weightBytes"], 2 * (1'235'814'400UL - 67'584));
}

TEST(GenerationPlans, OffloadATiedHeadWithItsEmbedding)
{
    const Json report =
        ExecuteForJson(MakeConfigurationCommand("llama-3.2-1b.json",
                                                std::string(LLAMA_RATES) + "--userMemory=400MB"));
    EXPECT_EQ(report["layers"].front()["where"], "edge");
    EXPECT_EQ(report["layers"].back()["where"], "edge");
}

TEST_F(Generations, NameTheSettingThatIsMissingOrWrong)
{
    m_directory.Write("x.csv", "1,96\n");
    const std::string model = " --model=" + GetDecoderFile("decoder.onnx");
    const std::string configuration = " --model=" + GetDecoderFile("config.json");
    const std::string lengths = " --promptLength=3 --generate=2";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"run --generate=2" + model, "--promptLength"},
        {"run --inputs=x.csv" + model, "--generate"},
        {"run --inputs=x.csv --generate=2" + model, "row 1, column 2 is 96"},
        {"run --inputs=x.csv" + model + lengths, "--promptLength=3 contradicts"},
        {"run" + configuration + lengths, "has no weights"},
        {"optimize" + configuration, "needs --generate"},
        {"optimize --network=wifi" + configuration + lengths, "--network needs weights"}};
    for (const auto& [command, expected] : cases)
    {
        const Outcome outcome = Execute("coded-edge-" + command, m_directory);
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_TRUE(Contains(outcome.err, expected));
    }
}

} // namespace

} // namespace ns3::codededge

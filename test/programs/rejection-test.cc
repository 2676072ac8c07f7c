// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <cstddef>
#include <format>
#include <regex>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Cases = std::vector<std::pair<std::string, std::string>>;

/// Each command must end with status 1, name its cause in one line, and write nothing.
void
ExpectErrors(const std::string& program, const Cases& cases)
{
    const TemporaryDirectory directory;
    directory.Write("w.csv", "1,2,3\n4,5,6\n");
    directory.Write("tall.csv", "8 4\n2 6\n7 9\n");
    directory.Write("ragged.csv", "1,2,3\n4,5\n");
    directory.Write("nan.csv", "1,2,nan\n");
    directory.Write("huge.csv", "1e200,1,1\n");
    directory.Write("real.csv", "0.5,1,1\n");
    directory.Write("newer.json", "{\"version\": 4}");
    directory.Write("other.jsonl", "{\"version\": 1}\n");
    Execute("truncate -s 3G sparse.csv", directory);
    const std::vector<std::string> files = directory.List();
    for (const auto& [options, cause] : cases)
    {
        SCOPED_TRACE(options);
        const Outcome outcome = Execute(std::format("{} {}", program, options), directory);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(Contains(outcome.err, cause));
        EXPECT_EQ(SplitString(outcome.err, '\n').size(), 2U) << outcome.err;
        EXPECT_EQ(outcome.out, "");
        EXPECT_EQ(directory.List(), files);
    }
}

const char* const RUN = "coded-edge-run --output=y.csv --records=r.csv --timeline=t.svg";

TEST(ErrorCases, BadOptions)
{
    ExpectErrors(RUN,
                 {{"--users=-1", "'--users=-1': expected an integer from 1 to 10000"},
                  {"--users=9x", "--users"},
                  {"--users=9.7", "--users"},
                  {"--users=", "--users"},
                  {"--users", "--users"},
                  {"users=3", "--name=value"},
                  {"--user=3", "no such option"},
                  {"--gamma=1,x", "--gamma"},
                  {"--gamma=-1", "gamma must be from 0"},
                  {"--gamma=nan", "--gamma"},
                  {"--tau=0", "--tau"},
                  {"--storage=3/2", "at most 1"},
                  {"--storage=1/0", "--storage"},
                  {"--storage=0.05", "does not hold one block"},
                  {"--format=xml", "text, json, csv"},
                  {"--rounds=0", "--rounds"},
                  {"--scheme=4", "--scheme"},
                  {"--field=15", "prime"},
                  {"--field=7", "field size 7"},
                  {"--network=wifi --pcap=p --field=7", "field size 7"},
                  {"--kernel=gpu", "portable"},
                  {"--setupTimes=1,2", "as many setupTimes"},
                  {"--setupTimes=1,-2", "'-2'"},
                  {"--snr=10", "--network=fading"},
                  {"--network=fading --snr=5 --ns3::codededge::FadingChannel::Snr=30", "together"},
                  {"--output=y.npy", "--output writes no npy file"},
                  {"--timeline=t.PNG", "name it .svg"},
                  {"--pcap=p", "--network=wifi"},
                  {"--design=newer.json --nodes=3", "--nodes and --design"}});
}

TEST(ErrorCases, BadOptionsOfNs3)
{
    ExpectErrors(
        RUN,
        {{"--RngRun=abc", "--RngRun"},
         {"--RngRun=-1", "--RngRun"},
         {"--RngSeed=0", "--RngSeed"},
         {"--SchedulerType=ns3::Node", "--SchedulerType"},
         {"--SimulatorImplementationType=x", "--SimulatorImplementationType"},
         {"--ns3::Nothing::Here=1", "no such option"},
         {"--PrintAttributes=ns3::Nothing", "no such type"},
         {"--ns3::codededge::EdgeApplication::Speed=2x", "Speed"},
         {"--ns3::codededge::EdgeApplication::Speed=0", "Speed"},
         {"--ns3::codededge::EdgeApplication::SetupTime=ns3::DeterministicRandomVariable",
          "SetupTime"},
         {"'--ns3::codededge::EdgeApplication::SetupTime=ns3::ParetoRandomVariable[Scale=2|Bound=1]"
          "'",
          "does not accept"},
         {"--ns3::codededge::EdgeApplication::SetupTime=ns3::Nothing", "SetupTime"},
         {"--ns3::codededge::EdgeApplication::SetupTime=ns3::NormalRandomVariable",
          "never be negative"},
         {"--ns3::codededge::RoundCoordinator::Timeout=soon", "Timeout"},
         {"--ns3::codededge::RoundCoordinator::Timeout=1parsec", "1parsec': ns-3 does not accept"},
         {"--ns3::ConstantRateWifiManager::DataMode=fast", "does not accept"},
         {"--ns3::codededge::RoundCoordinator::Timeout=s", "Timeout"},
         {"--ns3::codededge::RoundCoordinator::Timeout=1,s", "Timeout"},
         {"--ns3::codededge::SocketTransport::SegmentSize=1400.5", "SegmentSize"}});
}

TEST(ErrorCases, MistypedAndUnfitClassesGetTheNearestName)
{
    const std::string lte = "--network=lte --ns3::LteHelper::";
    const std::string tcp = "--network=wifi --ns3::TcpL4Protocol::";
    const std::string setup = "--ns3::codededge::EdgeApplication::SetupTime=ns3::";
    ExpectErrors(RUN,
                 {{lte + "Scheduler=RrFfMacScheduler", "fits is ns3::RrFfMacScheduler"},
                  {lte + "Scheduler=ns3::FfMacScheduler", "is abstract"},
                  {lte + "FfrAlgorithm=ns3::PfFfMacScheduler", "no kind of ns3::LteFfrAlgorithm"},
                  {lte + "HandoverAlgorithm=ns3::a3rsrphandover", "ns3::A3RsrpHandoverAlgorithm"},
                  {lte + "FadingModel=ns3::TraceFadingModel", "ns3::TraceFadingLossModel"},
                  {lte + "PathlossModel=ns3::Node", "no kind of ns3::PropagationLossModel"},
                  {lte + "UeComponentCarrierManager=ns3::RrComponentCarrierManager", "SimpleUe"},
                  {tcp + "SocketType=ns3::TcpPrrRecovery", "no kind of ns3::TcpCongestionOps"},
                  {tcp + "SocketType=ns3::TcpSocketBase", "no kind of"},
                  {tcp + "SocketType=ns3::LteHelper", "no kind of"},
                  {tcp + "SocketType=TcpCubik", "fits is ns3::TcpCubic"},
                  {tcp + "RecoveryType=ns3::TcpNewReno", "no kind of ns3::TcpRecoveryOps"},
                  {tcp + "RttEstimatorType=ns3::RttEstimator", "fits is ns3::RttMeanDeviation"},
                  {setup + "ParetoRandomVariabel", "fits is ns3::ParetoRandomVariable"},
                  {"'" + setup + "SequentialRandomVariable[Min=1|Increment=ns3::ConstantRandom]'",
                   "fits is ns3::ConstantRandomVariable"},
                  {"--SchedulerType=HeapScheduler", "fits is ns3::HeapScheduler"}});
    ExpectErrors("NS_ATTRIBUTE_DEFAULT=ns3::LteHelper::Scheduler=Rr coded-edge-run",
                 {{"--network=lte", "there is no class 'Rr'"}});
}

TEST(ErrorCases, BadDesigns)
{
    ExpectErrors(
        RUN,
        {{"--nodes=9 --blocksPerNode=6 --shares=4 --threshold=2", "node 4 holds shares 4 and 1"},
         {"--privacy=9", "no threshold helps"},
         {"--blocksPerNode=7", "exceeds the storage"},
         {"--blocksPerNode=1 --sharesPerNode=1", "cannot finish"},
         {"--design=newer.json", "newer.json: has version 4"}});
}

TEST(ErrorCases, BadFiles)
{
    ExpectErrors(RUN,
                 {{"--matrix=missing.csv", "missing.csv: cannot be read"},
                  {"--matrix=.", "is a directory"},
                  {"--matrix=", "file name"},
                  {"--matrix=/dev/zero", "not text"},
                  {"--matrix=ragged.csv", "ragged.csv, line 2"},
                  {"--inputs=nan.csv", "nan.csv, line 1, column 3"},
                  {"--matrix=w.csv --inputs=tall.csv", "w.csv is 2 x 3 and tall.csv is 3 x 2"},
                  {"--matrix=w.csv --inputs=tall.csv", "w.csv or tall.csv"},
                  {"--matrix=w.csv --rows=5", "--rows=5 contradicts w.csv"},
                  {"--matrix=huge.csv --inputs=huge.csv", "too large"},
                  {"--matrix=real.csv --field=11", "too small"},
                  {"--matrix=w.csv --output=./w.csv", "would be overwritten"},
                  {"--records=y.csv", "named twice"},
                  {"--rounds=1000000000 --timeline=no/t.svg", "no/t.svg: cannot be written"},
                  {"--output=.", "names a directory"},
                  {"--network=lte --pcap=no/p", "cannot be written"}});
}

TEST(ErrorCases, SizesPastTheLimits)
{
    ExpectErrors(RUN,
                 {{"--nodes=1000000", "from 1 to 1000"},
                  {"--rows=10000000 --cols=10000000", "past the limit"},
                  {"--users=10000 --cols=100000", "past the limit"},
                  {"--scheme=3 --codedBlocks=2000 --rows=9000 --cols=9000", "past the limit"},
                  {"--matrix=sparse.csv", "larger than the limit"},
                  {"--design=sparse.csv", "larger than the limit"},
                  {"--users=300 --network=wifi", "at most 250"},
                  {"--tau=1000 --gamma=1000000", "end of ns-3's clock"}});
}

TEST(ErrorCases, BadSearches)
{
    ExpectErrors("coded-edge-optimize --save=best.json",
                 {{"--gamma=0:5", "start:stop:step"},
                  {"--gamma=5:0:1", "--gamma"},
                  {"--gamma=0:5:0", "--gamma"},
                  {"--gamma=0:5:1e-9", "at most 100000 points"},
                  {"--privacy=1:2:0.5", "an integer"},
                  {"--maxNodes=65", "from 1 to 64"},
                  {"--shard=0/3", "--shard"},
                  {"--shard=4/3", "--shard"},
                  {"--threads=0", "--threads"},
                  {"--ns3::codededge::EdgeApplication::Speed=2", "no effect"},
                  {"--gamma=0:1:1", "--save writes one design"},
                  {"--scheme=nonprivate", "no design file"},
                  {"--plot=p.jpg", "must end in"},
                  {"--plot=no/p.svg", "cannot be written"},
                  {"--save=no/d.json", "cannot be written"},
                  {"--privacy=9", "privacy binds"},
                  {"--storage=0.1", "storage binds"},
                  {"--family=paper --scheme=2 --privacy=7", "privacy and storage bind"},
                  {"--merge='" CODED_EDGE_ROOT "/test/data/sweep-v1.jsonl'", "just one point"},
                  {"--save=none --merge=other.jsonl", "other.jsonl, line 1"},
                  {"--save=none --merge=newer.json", "has version 4"}});
    ExpectErrors("coded-edge-reproduce",
                 {{"--quick=maybe", "--quick"}, {"--outputDir=w.csv/x", "--outputDir"}});
}

/// SEM reads each default from the help, and passes it back with numbers as floats.
TEST(Help, DefaultsSurviveBeingPassedBack)
{
    for (const auto& [program, quick] :
         {std::pair("coded-edge-run", " --rounds=5"),
          {"coded-edge-optimize", " --family=paper --maxNodes=4 --samples=512"}})
    {
        const std::string help = Execute(std::format("{} --PrintHelp", program)).out;
        const size_t start = help.find("Program Options:\n") + 17;
        std::string command = program;
        for (const std::string& line :
             SplitString(help.substr(start, help.find("\n\nGeneral") - start), '\n'))
        {
            std::smatch match;
            ASSERT_TRUE(std::regex_match(line,
                                         match,
                                         std::regex(R"(    (--\w+): +([^\[\]]*) \[([^\] ]+)\])")))
                << line;
            EXPECT_FALSE(Contains(match[2], "--"));
            const auto number = ParseCount(match.str(3));
            command += std::format(" {}={}",
                                   match.str(1),
                                   number ? std::format("{}.0", *number) : match.str(3));
        }
        const TemporaryDirectory directory;
        directory.Write("w.csv", "1,2,3\n4,5,6\n");
        directory.Write("s.json",
                        R"({"shareSeeds": true, "arrivalRate": 0.1, "objective": "p99"})");
        for (const std::string more : {"",
                                       " --code=hybrid --privacy=0",
                                       " --matrix=w.csv",
                                       " --scenario=s.json",
                                       " --userRate=1M --nodeRate=1G --uplink=5Mbps --setup=1ms"})
        {
            if (!more.contains("--code") || command.starts_with("coded-edge-run"))
            {
                EXPECT_EQ(ExecuteForJson(std::format("{} --RngRun=1.0{}{}", command, quick, more),
                                         directory),
                          ExecuteForJson(std::format("{}{}{}", program, quick, more), directory))
                    << more;
            }
        }
    }
}

} // namespace

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// What the releases printed, which every later one must print too. See test/released/README.md.

#include "test-support.h"

#include <algorithm>
#include <boost/tokenizer.hpp>
#include <cmath>
#include <cstddef>
#include <format>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr const char* IN_ROOT = "cd '" CODED_EDGE_ROOT "' && ";
constexpr const char* IN_SHARD_DIRECTORY = "cd '" CODED_EDGE_ROOT "/test/released/ebfcef7' && ";

std::string
ReadPinned(const std::string& name)
{
    std::ostringstream text;
    text << std::ifstream(CODED_EDGE_ROOT "/test/released/" + name).rdbuf();
    return text.str();
}

/// Compares numbers to 12 digits: sums may be taken in another order.
bool
MatchesPinned(const Json& actual, const Json& pinned)
{
    return actual == pinned || (pinned.is_number() && actual.is_number() &&
                                std::abs(actual.get<double>() / pinned.get<double>() - 1) < 1e-11);
}

/// Runs each line's options, and returns the number of lines.
template <typename IsExempt>
int
ExpectPinnedReports(const std::string& name, IsExempt isExempt)
{
    std::istringstream file(ReadPinned(name));
    int lines = 0;
    for (std::string line; std::getline(file, line); ++lines)
    {
        const Json pinned = Json::parse(line);
        const std::string options = pinned["options"];
        const Json report =
            ExecuteForJson(std::format("{}coded-edge-run {}", IN_ROOT, options)).flatten();
        const Json values = pinned["report"].flatten();
        for (const auto& [key, value] : values.items())
        {
            const Json actual = report.value(key, Json("missing"));
            EXPECT_TRUE(isExempt(pinned["report"], key, value) || MatchesPinned(actual, value))
                << options << ": " << key << " is " << actual << ", and was " << value;
        }
    }
    return lines;
}

/// Returns the cells of each column by its name. Of two columns with one name, the first is used.
std::map<std::string, std::vector<Json>>
ParseColumns(const std::string& csv)
{
    std::istringstream lines(csv);
    std::vector<std::vector<std::string>> rows;
    for (std::string line; std::getline(lines, line);)
    {
        const boost::tokenizer<boost::escaped_list_separator<char>> cells(line);
        rows.emplace_back(cells.begin(), cells.end());
    }
    std::map<std::string, std::vector<Json>> columns;
    for (size_t column = 0; column < rows.at(0).size(); ++column)
    {
        std::vector<Json> cells;
        for (size_t row = 1; row < rows.size(); ++row)
        {
            const std::string& cell = rows[row].at(column);
            cells.push_back(Json::accept(cell) ? Json::parse(cell) : Json(cell));
        }
        columns.emplace(rows[0][column], cells);
    }
    return columns;
}

void
ExpectPinnedColumns(const std::string& actual, const std::string& pinned)
{
    auto columns = ParseColumns(actual);
    for (const auto& [name, cells] : ParseColumns(pinned))
    {
        const std::vector<Json>& found = columns[name];
        EXPECT_TRUE(
            std::equal(found.begin(), found.end(), cells.begin(), cells.end(), MatchesPinned))
            << name << " is " << Json(found) << ", and was " << Json(cells);
    }
}

void
ExpectPinnedLines(const std::string& actual, const std::string& pinned)
{
    const std::vector<std::string> lines = SplitString(actual, '\n');
    auto position = lines.begin();
    for (const std::string& line : SplitString(pinned, '\n'))
    {
        position = std::find(position, lines.end(), line);
        ASSERT_NE(position, lines.end()) << "this line is missing:\n"
                                         << line << "\nin:\n"
                                         << actual;
    }
}

TEST(Released, AScriptOnTheStableApiPrintsTheSame)
{
    const Outcome outcome = Execute(
        "coded-edge-released-script --gamma=2 --count=3 --real=0.5 --choice=b --file=f --text=t");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.out, ReadPinned("script.txt"));
}

TEST(Released, ExamplesKeepTheirSeededOutput)
{
    const TemporaryDirectory directory;
    for (const std::string& name :
         SplitString("collusion download fountain layers policy processor", ' '))
    {
        const Outcome outcome =
            Execute("coded-edge-" + name + (name == "fountain" ? " --save=design.json" : ""),
                    directory);
        EXPECT_EQ(outcome.status, 0) << name << ": " << outcome.err;
        ExpectPinnedLines(outcome.out, ReadPinned("f374606/" + name + ".txt"));
    }
    EXPECT_EQ(Json::parse(directory.Read("design.json")),
              Json::parse(ReadPinned("f374606/fountain.json")));
}

TEST(Released, SeededReportsKeepTheirKeysAndNumbers)
{
    // That release's intervals for rounds that wait for each other were too narrow.
    const auto isExempt = [](const Json& report, const std::string& key, const Json& value) {
        return value.is_null() || (report["load"] > 0 && Contains(key, "ci95"));
    };
    EXPECT_EQ(ExpectPinnedReports("reports.jsonl", isExempt), 12);
}

TEST(Released, ReportsWithPadsLiarsLayersOverlapAndStoredDesignsStayTheSame)
{
    // Under an arrival rate, that release's intervals were around the transient mean. Its
    // percentiles left out the failed requests.
    const auto isExempt = [](const Json& report, const std::string& key, const Json& /* value */) {
        const bool hasFailures = report["requests"]["completed"] < report["requests"]["count"];
        return (report["scenario"]["arrivalRate"] > 0 && key.contains("ci95")) ||
               (hasFailures && key.starts_with("/latency/p"));
    };
    EXPECT_EQ(ExpectPinnedReports("f374606/reports.jsonl", isExempt), 30);
}

TEST(Released, TextKeepsItsLinesAndCsvItsColumns)
{
    const std::vector<std::string> cases = SplitString(ReadPinned("f374606/outputs.txt"), '$');
    EXPECT_EQ(cases.size(), 1U + 7);
    for (size_t i = 1; i < cases.size(); ++i)
    {
        const std::string command = cases[i].substr(0, cases[i].find('\n'));
        const std::string pinned = cases[i].substr(command.size() + 1);
        SCOPED_TRACE(command);
        const std::string actual = Execute(IN_ROOT + command).out;
        if (pinned.starts_with("Scenario"))
        {
            ExpectPinnedLines(actual, pinned);
        }
        else
        {
            ExpectPinnedColumns(actual, pinned);
        }
    }
}

TEST(Released, AStoredPlanKeepsItsSeededResults)
{
    EXPECT_EQ(ExpectPinnedReports("ebfcef7/reports.jsonl", [](auto&&...) { return false; }), 1);
}

/// Merges the shards <name>-1.jsonl and <name>-2.jsonl, and expects every stored value of every
/// point in the output, in the order of the points.
void
ExpectShardsToMerge(const std::string& program, const std::string& name, size_t pointCount)
{
    std::map<int, Json> storedPoints;
    for (const int shard : {1, 2})
    {
        std::istringstream lines(ReadPinned(std::format("ebfcef7/{}-{}.jsonl", name, shard)));
        for (std::string line; std::getline(lines, line);)
        {
            const Json point = Json::parse(line);
            storedPoints[point.at("sweep").at("point")] = point.flatten();
        }
    }
    ASSERT_EQ(storedPoints.size(), pointCount);

    const Outcome outcome = Execute(std::format("{}{} --format=json --merge={}-2.jsonl,{}-1.jsonl",
                                                IN_SHARD_DIRECTORY,
                                                program,
                                                name,
                                                name));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    ASSERT_EQ(std::ranges::count(outcome.out, '\n'), std::ssize(storedPoints));
    std::istringstream lines(outcome.out);
    for (const auto& [number, stored] : storedPoints)
    {
        std::string line;
        std::getline(lines, line);
        const Json merged = Json::parse(line).flatten();
        for (const auto& [key, value] : stored.items())
        {
            EXPECT_EQ(merged.value(key, Json("missing")), value) << "point " << number << key;
        }
    }
}

TEST(Released, StoredStudyShardsMerge)
{
    ExpectShardsToMerge("coded-edge-run", "study", 3);
}

TEST(Released, StoredComparisonShardsMerge)
{
    ExpectShardsToMerge("coded-edge-run", "comparison", 2);
}

TEST(Released, StoredSweepShardsMerge)
{
    ExpectShardsToMerge("coded-edge-optimize", "sweep", 3);
}

TEST(Released, AStoredShardAloneIsReportedAsIncomplete)
{
    for (const char* command :
         {"coded-edge-run --merge=study-1.jsonl", "coded-edge-optimize --merge=sweep-1.jsonl"})
    {
        const Outcome outcome = Execute(std::string(IN_SHARD_DIRECTORY) + command);
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_TRUE(Contains(outcome.err, "gamma = 1"));
    }
}

TEST(Released, StoredShardsPrintAsCsv)
{
    const auto readMeans = [](const std::string& command) {
        return ParseColumns(Execute(IN_SHARD_DIRECTORY + command + " --format=csv").out)["mean"];
    };
    const auto study = readMeans("coded-edge-run --merge=study-1.jsonl,study-2.jsonl");
    ASSERT_EQ(study.size(), 3U);
    EXPECT_EQ(study[1], 5836.54848653526);
    const auto sweep = readMeans("coded-edge-optimize --merge=sweep-1.jsonl,sweep-2.jsonl");
    ASSERT_EQ(sweep.size(), 3U);
    EXPECT_EQ(sweep[1], 5984.390993038266);
}

} // namespace

} // namespace ns3::codededge

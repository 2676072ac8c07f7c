// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-merge.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-stored-lines.h"
#include "ns3/coded-edge-sweep-grid.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <exception>
#include <format>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Splits a line into reports. It has several if `cat` has appended a file to a truncated one.
std::vector<std::string>
SplitReports(std::string line)
{
    const std::string start = std::format(R"({{"version":{},"scenario":)", FORMAT_VERSION);
    for (size_t position = 0; (position = line.find(start, position + 1)) != std::string::npos;)
    {
        line.insert(position++, "\n");
    }
    return SplitString(line, '\n');
}

/// Whether `text` is the beginning of a JSON object, and only its end is missing.
bool
IsTruncated(const std::string& text)
{
    try
    {
        return Json::parse(text).is_discarded();
    }
    catch (const Json::exception& error)
    {
        const auto* syntaxError = dynamic_cast<const Json::parse_error*>(&error);
        return syntaxError != nullptr && syntaxError->byte > text.size();
    }
}

std::string
FormatValues(const Json& values)
{
    std::string text;
    for (const auto& [name, value] : values.items())
    {
        text += std::format("{}={};", name, FormatAxisValue(value));
    }
    return text;
}

/// Numbers sort by value, and the elements of a list by their index in it.
std::vector<double>
GetSortKey(const Json& line)
{
    std::vector<double> key;
    const Json values = GetSweptValues(line);
    for (const auto& [name, value] : values.items())
    {
        const Json list =
            line.value("sweep", Json::object()).value(name, Json::object()).value("values", Json());
        key.push_back(
            list.is_array()
                ? static_cast<double>(std::find(list.begin(), list.end(), value) - list.begin())
                : value.get<double>());
    }
    return key;
}

class Merger
{
  public:
    explicit Merger(Program program)
        : m_program(program)
    {
    }

    void AddFile(SavedFile file)
    {
        // A killed job may leave zeros, or a part of a UTF-8 character, at the end.
        while (file.bytes.contains("{\"") && static_cast<signed char>(file.bytes.back()) <= 0)
        {
            file.bytes.pop_back();
        }
        const std::vector<std::string> lines =
            SplitString(DecodeText(std::move(file.bytes), file.path), '\n');
        bool hasReport = false;
        for (size_t index = 0; index < lines.size(); ++index)
        {
            const std::string location = std::format("{}, line {}", file.path, index + 1);
            for (const std::string& text : SplitReports(lines[index]))
            {
                // srun writes standard error to the same file, and those lines are no reports.
                if (!text.starts_with('{'))
                {
                    continue;
                }
                hasReport = true;
                if (IsTruncated(text))
                {
                    m_truncations.push_back(location + " is truncated, and was skipped");
                }
                else
                {
                    AddLine(ParseJson(text, location), location);
                }
            }
        }
        if (!hasReport)
        {
            m_merged.warnings.push_back(file.path + " has no JSON line");
        }
    }

    MergedLines Finish()
    {
        for (const auto& [key, sweep] : m_sweeps)
        {
            FindGaps(key.first, sweep);
        }
        // If every line names its sweep, a truncated point shows as a gap anyway.
        (m_singleCount > 0 ? m_merged.gaps : m_merged.warnings).append_range(m_truncations);
        if (m_merged.lines.size() > 1 && m_singleCount > 0)
        {
            m_merged.warnings.push_back(
                std::format("no sweep is named in {}, so a missing one cannot be detected",
                            FormatCount(m_singleCount, "line")));
        }
        std::multimap<std::vector<double>, Json> sorted;
        for (Json& line : m_merged.lines)
        {
            std::vector<double> key = GetSortKey(line);
            sorted.emplace(std::move(key), std::move(line));
        }
        m_merged.lines.clear();
        for (auto& [key, line] : sorted)
        {
            m_merged.lines.push_back(std::move(line));
        }
        return std::move(m_merged);
    }

  private:
    struct StoredSweep
    {
        SweepGrid grid;
        std::string location; ///< of its first line
        std::set<size_t> points{};
    };

    void AddLine(Json line, const std::string& location)
    {
        RequireKnownVersion(line, location);
        std::string pointKey;
        Json results;
        try
        {
            CheckStoredLine(line, m_program);
            GetSortKey(line);
            const std::string identity = GetSweepIdentity(line);
            pointKey = identity + FormatValues(GetSweptValues(line));
            results = GetMainResults(line);
            if (line.contains("sweep"))
            {
                AddToSweep(identity, line["sweep"], location);
            }
        }
        catch (const std::exception& error)
        {
            throw Error(std::format("{}: is not a line of {} --format=json: {}",
                                    location,
                                    m_program == Program::RUN ? "run" : "optimize",
                                    error.what()));
        }
        const auto [known, isNew] = m_results.emplace(pointKey, results);
        Require(known->second == results,
                "{}: has other results than an earlier line for the same point",
                location);
        if (isNew)
        {
            m_singleCount += line.contains("sweep") ? 0 : 1;
            m_merged.lines.push_back(std::move(line));
        }
    }

    void AddToSweep(const std::string& identity, Json sweep, const std::string& location)
    {
        const size_t point = sweep.at("point").get<size_t>() - 1;
        sweep.erase("point");
        const std::pair key(identity, sweep.dump());
        if (!m_sweeps.contains(key))
        {
            m_sweeps.emplace(key,
                             StoredSweep{.grid = SweepGrid::FromJson(sweep), .location = location});
        }
        m_sweeps.at(key).points.insert(point);
    }

    /// A point is present if this sweep has its line, or another one with the same identity has.
    void FindGaps(const std::string& identity, const StoredSweep& sweep)
    {
        constexpr size_t MAX_LISTED = 20;
        std::vector<std::string> listed;
        size_t missingCount = 0;
        for (size_t point = 0; point < sweep.grid.CountPoints(); ++point)
        {
            const bool isPresent =
                sweep.points.contains(point) ||
                m_results.contains(identity + FormatValues(sweep.grid.GetValues(point)));
            if (!isPresent && ++missingCount <= MAX_LISTED)
            {
                listed.push_back(std::format("{} ({})", point + 1, sweep.grid.Describe(point)));
            }
        }
        if (missingCount > 0)
        {
            m_merged.gaps.push_back(
                std::format("the sweep of {} is missing {} of its {} points: {}{}",
                            sweep.location,
                            missingCount,
                            sweep.grid.CountPoints(),
                            JoinStrings(listed, ", "),
                            missingCount > MAX_LISTED ? ", ..." : ""));
        }
    }

    Program m_program;
    MergedLines m_merged;
    std::vector<std::string> m_truncations;
    size_t m_singleCount = 0;              ///< lines that name no sweep
    std::map<std::string, Json> m_results; ///< by identity and swept values
    std::map<std::pair<std::string, std::string>, StoredSweep> m_sweeps; ///< by identity and grid
};

} // namespace

MergedLines
MergeLines(const std::vector<SavedFile>& files, Program program)
{
    Merger merger(program);
    for (const SavedFile& file : files)
    {
        merger.AddFile(file);
    }
    MergedLines merged = merger.Finish();
    Require(!merged.lines.empty(),
            "--merge found no complete line: {}",
            JoinStrings(merged.warnings, "; "));
    return merged;
}

} // namespace ns3::codededge

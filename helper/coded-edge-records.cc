// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-records.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-phases.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The latency times `scale`; empty unless the round or request completed.
std::string
FormatLatencyCell(const auto& record, double scale)
{
    return record.outcome == RoundOutcome::COMPLETED
               ? std::format("{:.12g}", record.latency * scale)
               : "";
}

/// The cells "completed", "correct" and "latency".
std::string
FormatOutcomeCells(const auto& record)
{
    return std::format("{:d},{:d},{}",
                       record.outcome == RoundOutcome::COMPLETED,
                       record.correct,
                       FormatLatencyCell(record, 1));
}

} // namespace

std::string
FormatRecordsHeader(size_t nodeCount, bool hasLayers)
{
    std::string text = "round,startSeconds,completed,correct,latency";
    for (const NamedPhase& phase : PHASES)
    {
        text += std::format(",{}", phase.name);
    }
    text += ",uploadBytes,downloadBytes,cause";
    text += hasLayers ? ",layer" : "";
    for (size_t node = 1; node <= nodeCount; ++node)
    {
        text += std::format(",setup{}", node);
    }
    return text + ",servers,latencySeconds\n";
}

std::string
FormatRecord(const RoundRecord& record, bool hasLayers)
{
    std::string text = std::format("{},{},{}",
                                   record.round,
                                   FormatExact(record.start.GetSeconds()),
                                   FormatOutcomeCells(record));
    for (const NamedPhase& phase : PHASES)
    {
        text += std::format(",{:.12g}", record.phases.*phase.time);
    }
    text += std::format(",{},{},{}",
                        record.uploadBytes,
                        record.downloadBytes,
                        FormatCsvText(record.cause));
    text += hasLayers ? std::format(",{}", record.layer + 1) : "";
    for (const double time : record.setupTimes)
    {
        text += std::format(",{:.12g}", time);
    }
    std::vector<std::string> servers;
    servers.reserve(record.servers.size());
    for (const uint32_t server : record.servers)
    {
        servers.push_back(std::to_string(server + 1));
    }
    return std::format("{},{},{}\n",
                       text,
                       JoinStrings(servers, " "),
                       FormatLatencyCell(record, record.tau));
}

std::string
FormatRequestsHeader()
{
    return "user,arrivalSeconds,completed,correct,latency,round,cause,latencySeconds\n";
}

std::string
FormatRequest(const RequestRecord& record)
{
    return std::format("{},{},{},{},{},{}\n",
                       record.user + 1,
                       FormatExact(record.arrival.GetSeconds()),
                       FormatOutcomeCells(record),
                       record.round,
                       FormatCsvText(record.cause),
                       FormatLatencyCell(record, record.tau));
}

std::string
AppendCsvCell(std::string line, const std::string& cell)
{
    return line.insert(line.size() - 1, "," + cell);
}

} // namespace ns3::codededge

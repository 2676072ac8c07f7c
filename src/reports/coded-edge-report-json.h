// SPDX-License-Identifier: GPL-2.0-only

// Reads and writes the fields that the reports of run and optimize share. Write NaN and infinity as
// they are: they are printed as null, and GetNumber and GetText read them as null.

#pragma once

#include "ns3/coded-edge-json.h"

#include <cstdint>
#include <string>
#include <string_view>

namespace ns3::codededge
{

/// The value at a JSON pointer, or null if there is none. Stored reports lack newer fields.
const Json& GetField(const Json& report, std::string_view pointer);

/// NO_ESTIMATE if the field is absent or null.
double GetNumber(const Json& report, const std::string& pointer);
/// 0 if the field is absent or null.
uint64_t GetCount(const Json& report, const std::string& pointer);
/// A string's value, or the JSON of any other value; empty if the field is absent or null.
std::string GetText(const Json& report, const std::string& pointer);
/// False if the field is absent or null.
bool GetFlag(const Json& report, const std::string& pointer);
ConfidenceInterval GetInterval(const Json& report, const std::string& pointer);

/// One line of JSON, without a newline.
std::string FormatJson(const Json& value);

Json ToJson(ConfidenceInterval interval);
Json ToJson(const Scenario& scenario);
/// @throws std::exception if a key is missing or its value is invalid
Scenario ToScenario(const Json& object);

/// Sets "latency" and "deadline", and "completed" if some samples failed.
void AddLatency(Json& report, const LatencySummary& summary);
/// The inverse of AddLatency, with the sample counts and flags of the report.
LatencySummary ToLatencySummary(const Json& report);

/// Whether the report is of optimize.
bool IsSearchReport(const Json& report);
/// Whether the latencies are those of single requests, and not of rounds.
bool IsPerRequest(const Json& report);
/// Whether the design, or any layer of the plan, runs at the edge.
bool IsOffloading(const Json& report);
/// Whether the user has the memory to compute the whole model.
bool FitsLocalMemory(const Json& report);
/// The completed requests whose answer differs from W x.
uint64_t CountWrongAnswers(const Json& report);

/// What the network did to privacy.
enum class ExposureStatus
{
    NONE,
    EXPOSED,
    UNKNOWN
};

ExposureStatus GetExposureStatus(const Json& report);

/// The value of "privacy.holds": false if the design or the network exposed any x, null if unknown.
Json EvaluatePrivacy(const Json& report);

} // namespace ns3::codededge

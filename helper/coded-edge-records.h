// SPDX-License-Identifier: GPL-2.0-only

// The lines of the CSV files that have a row for each round, or for each request.

#pragma once

#include "ns3/coded-edge-round-record.h"

#include <cstddef>
#include <string>

namespace ns3::codededge
{

std::string FormatRecordsHeader(size_t nodeCount, bool hasLayers);
std::string FormatRecord(const RoundRecord& record, bool hasLayers);

std::string FormatRequestsHeader();
std::string FormatRequest(const RequestRecord& record);

/// Inserts `cell` before the newline that ends `line`. Pass a user's text through FormatCsvText.
std::string AppendCsvCell(std::string line, const std::string& cell);

} // namespace ns3::codededge

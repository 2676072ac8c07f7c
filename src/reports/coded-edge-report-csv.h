// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"

#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// A column of a CSV report, and the JSON pointer to its value.
struct CsvColumn
{
    std::string name;
    std::string pointer;
};

std::string FormatCsvHeader(const std::vector<CsvColumn>& columns);
std::string FormatCsvRow(const std::vector<CsvColumn>& columns, const Json& object);

/// The columns that cover all of `reports`, which are of one program.
std::vector<CsvColumn> ListCsvColumns(std::span<const Json> reports);

/// A row for each candidate in `report`.
std::string FormatCsvRows(const std::vector<CsvColumn>& columns, const Json& report);

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-paper-study.h"
#include "ns3/coded-edge-plot.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// One of the paper's four result figures.
struct Figure
{
    std::string name; ///< the stem of its files
    Plot plot{};
    std::string csv;
};

std::vector<Figure> MakeFigures(PaperStudy& study, Reading reading);

/// Each number in the paper's text and the reproduced one, as a Markdown table.
std::string ComparePublishedNumbers(PaperStudy& study);

/// Reruns some winners in ns-3 with payloads, as a Markdown table. @throws Error if one disagrees
std::string CrossCheck(PaperStudy& study, uint32_t rounds);

/// The same for the baseline, and what its decoding is charged. @throws Error if it disagrees
std::string CheckBaseline(uint32_t rounds);

/// The first row is the header.
std::string FormatMarkdownTable(const std::vector<std::vector<std::string>>& rows);

} // namespace ns3::codededge

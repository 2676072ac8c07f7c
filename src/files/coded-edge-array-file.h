// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-array.h"
#include "ns3/coded-edge-data-files.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// A data file in memory. It is loaded once, as it may be a pipe, and parsed for each Reading.
struct ArrayFile
{
    std::string path;
    std::string selection; ///< the NAME of FILE:NAME
    std::string option;    ///< as in DataFile; empty in a script
    TableFormat format;
    std::string bytes;
    std::string inputName{}; ///< selects from an archive, unless that has a single array
    bool isTrace = false;    ///< whether a value may be infinite or have a unit of time
    TimeUnit specifiedUnit = TimeUnit::NONE; ///< of the times in a trace

    static ArrayFile Load(const DataFile& file);

    /// @param unit empty or "auto" if not specified @throws Error for any other unknown unit
    static ArrayFile LoadTrace(const DataFile& file, const std::string& unit);

    /// Parses any of the formats, and applies the selection.
    Array Parse(Reading& reading) const;

    /// Skips the first column of `array` in the readings in which it is an index.
    void SkipIndex(Array& array, Reading& reading) const;

    std::string DescribeAmbiguousIndex(const Array& array) const;

    /// "--inputsIndex", or "TableFormat::index" in a script, for the member "Index".
    std::string GetOptionName(std::string member) const;

    /// "specify --inputsIndex=yes or --inputsIndex=no", or "specify TableFormat::index".
    std::string SuggestOption(const std::string& member) const;
};

/**
 * Takes each value's unit from its cell, its column's name, `file.specifiedUnit` or the caption.
 * @return the finite values that have no unit, and are left as seconds; empty if they are all 0
 * @throws Error if a unit is unknown, or if the units contradict each other
 */
std::vector<double> ConvertToSeconds(Array& array, const ArrayFile& file, Reading& reading);

} // namespace ns3::codededge

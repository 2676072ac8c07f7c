// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-settings.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// The lines of several files, as one sweep would have printed them.
struct MergedLines
{
    std::vector<Json> lines;       ///< in the order of a sweep, without duplicates
    std::vector<std::string> gaps; ///< for each sweep that lacks points, which they are
    std::vector<std::string>
        warnings; ///< about input that was skipped, or in which a gap would not show
};

/// A file's name and contents.
struct SavedFile
{
    std::string path;
    std::string bytes;
};

/// @throws Error if no file has a line, a line is not one of `program`, or two lines disagree
MergedLines MergeLines(const std::vector<SavedFile>& files, Program program);

} // namespace ns3::codededge

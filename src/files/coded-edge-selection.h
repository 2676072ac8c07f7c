// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <string>
#include <vector>

// The selection is the NAME of FILE:NAME. It names an array of a file, columns, or both.

namespace ns3::codededge
{

/// Joins the first items with commas, and counts the rest.
std::string FormatList(std::vector<std::string> items);
/// The same with each name quoted.
std::string FormatNames(std::vector<std::string> names);

/**
 * Returns the index of the array whose name starts `selection`, or of the only array.
 * @param[in,out] selection the array's name is removed, which leaves any columns
 * @throws Error that lists the names
 */
size_t SelectArray(const std::vector<std::string>& names,
                   std::string& selection,
                   const std::string& file);

/**
 * Returns the zero-based indices for a selection such as "setup", "2" or "a,4-7".
 * @param names of the columns; may be empty
 * @throws Error that lists the names
 */
std::vector<size_t> SelectColumns(const std::vector<std::string>& names,
                                  size_t columnCount,
                                  const std::string& selection,
                                  const std::string& source);

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// Matches the columns of the inputs to those of W.

#pragma once

#include "ns3/coded-edge-array.h"
#include "ns3/coded-edge-reading.h"

#include <cstddef>
#include <string>

namespace ns3::codededge
{

/// Skips the identifiers that `other` does not name. In a second reading, skips all labels.
/// @param isMatrix whether `array` is W
void SkipLabels(Array& array, const Array& other, bool isMatrix, Reading& reading);

/// Gives `x` the columns that `w` names, in the same order.
void MatchColumnsByName(const Array& w, Array& x, Reading& reading);

/// Advice for an array that is not `width` wide because of a label; otherwise empty.
std::string SuggestSelection(const Array& array, size_t width);

/// @throws Error, with advice, unless `w` and `x` have the same number of columns
void RequireSameWidth(const Array& w, const Array& x);

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

/**
 * A series of any length in bounded memory, stored as sums over segments of equal length. When
 * there are CAPACITY segments, adjacent pairs are merged.
 *
 * @tparam Sum has a method Merge(const Sum&)
 */
template <typename Sum, size_t CAPACITY = 2048>
struct BoundedSeries
{
    std::vector<Sum> segments;
    uint64_t segmentLength = 1; ///< a power of two
    uint64_t elementCount = 0;

    /// Appends an element, and returns the segment to which the caller must add its value.
    Sum& AppendElement()
    {
        if ((elementCount++ & (segmentLength - 1)) == 0)
        {
            if (segments.size() == CAPACITY)
            {
                segments = GetBatches(CAPACITY / 2);
                segmentLength *= 2;
            }
            segments.emplace_back();
        }
        return segments.back();
    }

    /// Returns sums over consecutive segments. Some are empty if there are too few segments.
    std::vector<Sum> GetBatches(size_t batchCount) const
    {
        std::vector<Sum> batches(batchCount);
        for (size_t i = 0; i < segments.size(); ++i)
        {
            batches[i * batchCount / segments.size()].Merge(segments[i]);
        }
        return batches;
    }

    auto Members()
    {
        return std::tie(segments, segmentLength, elementCount);
    }
};

} // namespace ns3::codededge

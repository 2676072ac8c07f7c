// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <tuple>
#include <unordered_map>

namespace ns3::codededge
{

/// The number of values in a bin of a histogram, and their range.
struct HistogramBin
{
    uint64_t count = 0;
    double min = std::numeric_limits<double>::infinity();
    double max = -std::numeric_limits<double>::infinity();

    void Merge(const HistogramBin& other)
    {
        count += other.count;
        min = std::min(min, other.min);
        max = std::max(max, other.max);
    }

    auto Members()
    {
        return std::tie(count, min, max);
    }
};

/// A sparse histogram with 2^MANTISSA_BITS bins for each power of two. Infinity has the last bin.
template <int MANTISSA_BITS>
struct Histogram
{
    std::unordered_map<uint64_t, HistogramBin> bins; ///< by GetBinIndex

    /// The index increases with `value`, for values from 0 on.
    static uint64_t GetBinIndex(double value)
    {
        constexpr int DROPPED_BITS = std::numeric_limits<double>::digits - 1 - MANTISSA_BITS;
        return std::bit_cast<uint64_t>(value) >> DROPPED_BITS;
    }

    void Add(double value)
    {
        bins[GetBinIndex(value)].Merge({.count = 1, .min = value, .max = value});
    }

    void Merge(const Histogram& other)
    {
        for (const auto& [index, bin] : other.bins)
        {
            bins[index].Merge(bin);
        }
    }

    auto Members()
    {
        return std::tie(bins);
    }
};

} // namespace ns3::codededge

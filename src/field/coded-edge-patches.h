// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * @internal
 * The geometry of a convolution: at each position, W multiplies one patch of the input.
 *
 * Input and output are channel-major, and the output has a channel for each row of W. A patch
 * has an entry for each channel and each tap of the kernel. With a kernel of 3 taps, the input
 * a b c d has the patches a b c and b c d. The tokens of a sequence are patches with one tap, and
 * the default is a single patch: the plain product W x.
 */
struct Patches
{
    /// How the kernel slides along one axis of a channel.
    struct Axis
    {
        int64_t size = 1;
        int64_t positions = 1;
        int64_t kernel = 1;
        int64_t stride = 1;
        int64_t dilation = 1;
        int64_t before = 0;        ///< padding
        bool isTransposed = false; ///< the kernel slides over the output, and spreads the input

        /// The input index that `tap` reads at `position`, or PADDING.
        int64_t Locate(int64_t position, int64_t tap) const;
    };

    /// Consecutive rows of weights that read the same channels.
    template <typename Entry>
    struct Band
    {
        const Entry* weights; ///< row by row, with an entry for each of those channels and each tap
        size_t rows;
        std::vector<size_t> channels;
    };

    static constexpr int64_t PADDING = -1;

    /// The rows of W and the channels are split into groups. Rows read only their group's channels.
    size_t groups = 1;
    std::vector<Axis> axes{};

    /// W applied to each of `positionCount` vectors.
    static Patches ForSequence(size_t positionCount);

    bool IsPlain() const;
    size_t GetArea() const; ///< the entries of an input channel
    size_t CountPositions() const;
    size_t CountTaps() const;
    /// The pairs of a position and a tap that do not fall on the padding.
    double CountLiveTaps() const;
    /// The number of input channels, for a W with `cols` columns.
    size_t CountChannels(size_t cols) const;

    /// Fills `entries` with a row for each tap: its input indices at `count` positions from
    /// `first`.
    void Locate(size_t first, size_t count, std::vector<int64_t>& entries) const;

    /// Writes an output channel for each row of the bands.
    void Multiply(const Field& field,
                  const std::vector<Band<Symbol>>& bands,
                  const Symbol* input,
                  Symbol* output) const;

    /// The same in floating point, for all rows of W.
    void Multiply(const double* weights,
                  size_t rows,
                  size_t cols,
                  const double* input,
                  double* output) const;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-patches.h"

#include "ns3/coded-edge-product.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <vector>

namespace ns3::codededge
{

namespace
{

size_t
MultiplyOverAxes(const std::vector<Patches::Axis>& axes, int64_t Patches::Axis::* length)
{
    size_t product = 1;
    for (const Patches::Axis& axis : axes)
    {
        product *= axis.*length;
    }
    return product;
}

/// The number of patches per panel: a multiple of the tile width that fits in the cache.
size_t
ChoosePanelWidth(size_t depth)
{
    return depth > 65'536 ? 4 : 48 * std::clamp<size_t>(128 / std::max<size_t>(depth, 1), 1, 8);
}

/// Copies the patches at selected positions from a channel (im2col). The output has a row for each
/// tap, and a column for each position.
class PatchExtractor
{
  public:
    void SelectPositions(const Patches& patches, size_t first, size_t width)
    {
        patches.Locate(first, width, m_entries);
        m_zeros.clear();
        m_runs.clear();
        m_hasRuns = true;
        for (size_t line = 0; line < m_entries.size(); line += width)
        {
            Run run;
            for (size_t i = line; i < line + width; ++i)
            {
                if (m_entries[i] == Patches::PADDING)
                {
                    m_entries[i] = 0;
                    m_zeros.push_back(i);
                    continue;
                }
                run = run.length == 0 ? Run{.source = m_entries[i], .target = i} : run;
                run.length = i + 1 - run.target;
                m_hasRuns &= m_entries[i] - run.source == static_cast<int64_t>(i - run.target);
            }
            m_runs.push_back(run);
        }
    }

    /// Padding is first copied from index 0 and then zeroed, which avoids a branch in the copy
    /// loop.
    /// @return the end of the output
    template <typename Entry>
    Entry* Extract(const Entry* channel, Entry* lines) const
    {
        const int64_t* sources = m_entries.data();
        const size_t count = m_entries.size();
        if (m_hasRuns)
        {
            for (const Run& run : m_runs)
            {
                std::copy_n(channel + run.source, run.length, lines + run.target);
            }
        }
        else
        {
#pragma GCC unroll 8
            for (size_t i = 0; i < count; ++i)
            {
                lines[i] = channel[sources[i]];
            }
        }
        for (const size_t i : m_zeros)
        {
            lines[i] = 0;
        }
        return lines + count;
    }

  private:
    /// An output row whose entries are contiguous in the channel, as with a stride of 1.
    struct Run
    {
        int64_t source = 0;
        size_t target = 0;
        size_t length = 0;
    };

    std::vector<int64_t> m_entries;
    std::vector<size_t> m_zeros;
    std::vector<Run> m_runs;
    bool m_hasRuns = false; ///< whether every row is a Run
};

/// Calls multiply(band, panel, width, output) for each band and each panel. A panel is a matrix
/// with `width` patches as its columns.
template <typename Entry, typename Function>
void
ForEachPanel(const Patches& patches,
             const std::vector<Patches::Band<Entry>>& bands,
             const Entry* input,
             Entry* output,
             const Function& multiply)
{
    const size_t positions = patches.CountPositions();
    const size_t area = patches.GetArea();
    size_t depth = 0;
    for (const auto& band : bands)
    {
        depth = std::max(depth, band.channels.size() * patches.CountTaps());
    }
    const size_t maxWidth = std::min(ChoosePanelWidth(depth), positions);
    std::vector<Entry> panel(depth * maxWidth + 4); // the last tile may read past the end
    PatchExtractor extractor;
    for (size_t first = 0; first < positions; first += maxWidth)
    {
        const size_t width = std::min(maxWidth, positions - first);
        extractor.SelectPositions(patches, first, width);
        Entry* target = output + first;
        for (const auto& band : bands)
        {
            Entry* next = panel.data();
            for (const size_t channel : band.channels)
            {
                next = extractor.Extract(input + channel * area, next);
            }
            multiply(band, panel.data(), width, target);
            target += band.rows * positions;
        }
    }
}

/// Up to 4 x 4 entries of a product of reals, which stay in registers.
void
MultiplyRealTile(const double* left,
                 size_t rows,
                 size_t depth,
                 const double* right,
                 size_t width,
                 double (&tile)[4][4])
{
    using Pair = double __attribute__((vector_size(16)));
    Pair sums[4][2] = {};
    for (size_t d = 0; d < depth; ++d, right += width)
    {
        Pair low;
        Pair high;
        std::memcpy(&low, right, sizeof(Pair));
        std::memcpy(&high, right + 2, sizeof(Pair));
#pragma GCC unroll 4
        for (size_t row = 0; row < 4; ++row)
        {
            const double weight = left[std::min(row, rows - 1) * depth + d];
            sums[row][0] += weight * low;
            sums[row][1] += weight * high;
        }
    }
    std::memcpy(tile, sums, sizeof(sums));
}

} // namespace

int64_t
Patches::Axis::Locate(int64_t position, int64_t tap) const
{
    int64_t entry = position * stride - before + tap * dilation;
    if (isTransposed)
    {
        const int64_t spread = position + before - tap * dilation;
        entry = spread % stride == 0 ? spread / stride : PADDING;
    }
    return entry >= 0 && entry < size ? entry : PADDING;
}

Patches
Patches::ForSequence(size_t positionCount)
{
    Patches patches;
    if (const auto count = static_cast<int64_t>(positionCount); count > 1)
    {
        patches.axes.push_back({.size = count, .positions = count});
    }
    return patches;
}

bool
Patches::IsPlain() const
{
    return groups == 1 && axes.empty();
}

size_t
Patches::GetArea() const
{
    return MultiplyOverAxes(axes, &Axis::size);
}

size_t
Patches::CountPositions() const
{
    return MultiplyOverAxes(axes, &Axis::positions);
}

size_t
Patches::CountTaps() const
{
    return MultiplyOverAxes(axes, &Axis::kernel);
}

double
Patches::CountLiveTaps() const
{
    double product = 1;
    for (const Axis& axis : axes)
    {
        uint64_t live = 0;
        for (int64_t position = 0; position < axis.positions; ++position)
        {
            for (int64_t tap = 0; tap < axis.kernel; ++tap)
            {
                live += axis.Locate(position, tap) == PADDING ? 0 : 1;
            }
        }
        product *= static_cast<double>(live);
    }
    return product;
}

size_t
Patches::CountChannels(size_t cols) const
{
    return groups * (cols / CountTaps());
}

void
Patches::Locate(size_t first, size_t count, std::vector<int64_t>& entries) const
{
    entries.resize(CountTaps() * count);
    for (size_t column = 0; column < count; ++column)
    {
        // Starting at the last axis, each tap of an axis repeats the previous taps at an offset.
        entries[column] = 0;
        size_t rest = first + column;
        size_t taps = 1;
        int64_t distance = 1;
        for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis)
        {
            const auto position = static_cast<int64_t>(rest % axis->positions);
            for (int64_t tap = axis->kernel - 1; tap >= 0; --tap)
            {
                const int64_t along = axis->Locate(position, tap);
                for (size_t inner = 0; inner < taps; ++inner)
                {
                    const int64_t entry = entries[inner * count + column];
                    entries[(tap * taps + inner) * count + column] =
                        along == PADDING || entry == PADDING ? PADDING : entry + along * distance;
                }
            }
            rest /= axis->positions;
            taps *= axis->kernel;
            distance *= axis->size;
        }
    }
}

void
Patches::Multiply(const Field& field,
                  const std::vector<Band<Symbol>>& bands,
                  const Symbol* input,
                  Symbol* output) const
{
    const size_t taps = CountTaps();
    const size_t positions = CountPositions();
    const auto multiply = [&](const auto& band, const Symbol* panel, size_t width, Symbol* out) {
        const size_t depth = band.channels.size() * taps;
        codededge::Multiply(field,
                            {.left = band.weights,
                             .right = panel,
                             .rightStride = width,
                             .out = out,
                             .outStride = positions,
                             .rows = band.rows,
                             .depth = depth,
                             .cols = width});
    };
    ForEachPanel(*this, bands, input, output, multiply);
}

void
Patches::Multiply(const double* weights,
                  size_t rows,
                  size_t cols,
                  const double* input,
                  double* output) const
{
    const size_t positions = CountPositions();
    std::vector<Band<double>> bands;
    for (size_t group = 0; group < groups; ++group)
    {
        std::vector<size_t> channels(cols / CountTaps());
        std::ranges::iota(channels, group * channels.size());
        bands.push_back({.weights = weights + group * (rows / groups) * cols,
                         .rows = rows / groups,
                         .channels = channels});
    }
    const auto multiply = [&](const auto& band, const double* panel, size_t width, double* out) {
        for (size_t col = 0; col < width; col += 4)
        {
            for (size_t row = 0; row < band.rows; row += 4)
            {
                const size_t height = std::min<size_t>(4, band.rows - row);
                double tile[4][4];
                MultiplyRealTile(band.weights + row * cols, height, cols, panel + col, width, tile);
                for (size_t i = 0; i < height; ++i)
                {
                    std::copy_n(tile[i],
                                std::min<size_t>(4, width - col),
                                out + (row + i) * positions + col);
                }
            }
        }
    };
    ForEachPanel(*this, bands, input, output, multiply);
}

} // namespace ns3::codededge

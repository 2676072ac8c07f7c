// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-answer-check.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace ns3::codededge
{

uint32_t
CountProbes(const Field& field, int bits)
{
    return static_cast<uint32_t>(bits / std::log2(static_cast<double>(field.GetPrime()))) + 1;
}

SymbolMatrix
DrawUniform(const Field& field, size_t rows, size_t cols, Random& random)
{
    SymbolMatrix matrix(rows, cols);
    std::generate_n(matrix[0], rows * cols, [&] {
        return random.DrawUniformInteger(field.GetPrime());
    });
    return matrix;
}

void
FoldRows(const Field& field,
         const Symbol* v,
         const SymbolMatrix& model,
         const Patches& patches,
         size_t first,
         size_t count,
         Symbol* folded)
{
    const size_t cols = model.GetCols();
    const size_t groupRows = model.GetRows() / patches.groups;
    for (size_t row = first; row < first + count;)
    {
        const size_t depth = std::min(groupRows - row % groupRows, first + count - row);
        Symbol* out = folded + row / groupRows * cols;
        Multiply(field,
                 {.left = v + (row - first),
                  .right = model[row],
                  .rightStride = cols,
                  .out = out,
                  .outStride = cols,
                  .rows = 1,
                  .depth = depth,
                  .cols = cols});
        row += depth;
    }
}

void
ApplyFolded(const Field& field,
            const Patches& patches,
            const Symbol* folded,
            size_t rows,
            size_t cols,
            const Symbol* input,
            Symbol* output)
{
    if (patches.axes.empty())
    {
        for (size_t row = 0; row < rows; ++row)
        {
            output[row] = field.Dot(folded + row * cols, input, cols);
        }
        return;
    }
    std::vector<size_t> channels(cols / patches.CountTaps());
    std::ranges::iota(channels, 0);
    patches.Multiply(field,
                     {{.weights = folded, .rows = rows, .channels = channels}},
                     input,
                     output);
}

bool
FoldsTo(const Field& field,
        const Symbol* v,
        size_t channels,
        size_t positions,
        const Symbol* output,
        const Symbol* expected)
{
    for (size_t position = 0; position < positions; ++position)
    {
        if (field.Dot(v, output + position, channels, positions) != expected[position])
        {
            return false;
        }
    }
    return true;
}

AnswerCheck::AnswerCheck(const Field& field,
                         const SymbolMatrix& model,
                         Random& random,
                         const Patches& patches)
    : m_field(field),
      m_patches(patches),
      m_rows(model.GetRows())
{
    m_probes = DrawUniform(field, CountProbes(field, 60), m_rows, random);
    m_folded.Resize(m_probes.GetRows(), patches.groups * model.GetCols());
    for (size_t probe = 0; probe < m_probes.GetRows(); ++probe)
    {
        FoldRows(field, m_probes[probe], model, patches, 0, m_rows, m_folded[probe]);
    }
}

void
AnswerCheck::Expect(const SymbolMatrix& inputs, SymbolMatrix& expected) const
{
    const size_t probes = m_probes.GetRows();
    expected.Resize(inputs.GetRows(), probes * m_patches.CountPositions());
    for (size_t i = 0; i < inputs.GetRows(); ++i)
    {
        ApplyFolded(m_field,
                    m_patches,
                    m_folded[0],
                    probes,
                    m_folded.GetCols(),
                    inputs[i],
                    expected[i]);
    }
}

bool
AnswerCheck::Matches(const Symbol* answer, const Symbol* expected) const
{
    const size_t positions = m_patches.CountPositions();
    for (size_t probe = 0; probe < m_probes.GetRows(); ++probe, expected += positions)
    {
        if (!FoldsTo(m_field, m_probes[probe], m_rows, positions, answer, expected))
        {
            return false;
        }
    }
    return true;
}

} // namespace ns3::codededge

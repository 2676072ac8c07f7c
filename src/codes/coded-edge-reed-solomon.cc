// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-reed-solomon.h"

#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace ns3::codededge
{

ReedSolomon::ReedSolomon(const Field& field,
                         uint32_t length,
                         uint32_t dimension,
                         uint64_t pointSeed)
    : m_field(field),
      m_length(length),
      m_dimension(dimension)
{
    Require(
        field.GetPrime() > length,
        "the field size {} must be larger than the number of shares and of coded blocks, here {}",
        field.GetPrime(),
        length);
    Random random(pointSeed);
    while (m_points.size() < length)
    {
        const Symbol point = 1 + random.DrawUniformInteger(field.GetPrime() - 1);
        if (!std::ranges::contains(m_points, point))
        {
            m_points.push_back(point);
        }
    }
    m_points.push_back(0);
}

SymbolMatrix
ReedSolomon::GetPowers() const
{
    SymbolMatrix powers(m_length, m_dimension);
    for (uint32_t position = 0; position < m_length; ++position)
    {
        Symbol power = 1;
        for (uint32_t degree = 0; degree < m_dimension; ++degree)
        {
            powers[position][degree] = power;
            power = m_field.Multiply(power, m_points[position]);
        }
    }
    return powers;
}

SymbolMatrix
ReedSolomon::GetSystematicGenerator() const
{
    std::vector<uint32_t> all(m_length);
    std::ranges::iota(all, 0);
    SymbolMatrix generator;
    Interpolate({all.begin(), all.begin() + m_dimension}, all, generator);
    return generator;
}

void
ReedSolomon::Interpolate(const std::vector<uint32_t>& sources,
                         const std::vector<uint32_t>& targets,
                         SymbolMatrix& weights) const
{
    // Lagrange's formula in barycentric form.
    const SymbolMatrix& inverses = GetInverseDifferences();
    weights.Resize(targets.size(), sources.size());
    for (size_t s = 0; s < sources.size(); ++s)
    {
        Symbol barycentric = inverses[sources[s]][sources[0]];
        for (size_t other = 1; other < sources.size(); ++other)
        {
            barycentric = m_field.Multiply(barycentric, inverses[sources[s]][sources[other]]);
        }
        for (size_t t = 0; t < targets.size(); ++t)
        {
            weights[t][s] = m_field.Multiply(barycentric, inverses[targets[t]][sources[s]]);
        }
    }
    for (size_t t = 0; t < targets.size(); ++t)
    {
        Symbol distance = 1;
        for (const uint32_t source : sources)
        {
            distance = m_field.Multiply(distance,
                                        m_field.Subtract(m_points[targets[t]], m_points[source]));
        }
        for (size_t s = 0; s < sources.size(); ++s)
        {
            weights[t][s] =
                sources[s] == targets[t] ? 1 : m_field.Multiply(weights[t][s], distance);
        }
    }
}

/// Entry (i, j) is 1 / (point i - point j), and 1 on the diagonal. One inversion serves them all.
const SymbolMatrix&
ReedSolomon::GetInverseDifferences() const
{
    const size_t count = m_points.size();
    if (m_inverseDifferences.GetRows() == count)
    {
        return m_inverseDifferences;
    }
    m_inverseDifferences.Resize(count, count);
    const auto getDifference = [&](size_t i, size_t j) {
        return i == j ? 1 : m_field.Subtract(m_points[i], m_points[j]);
    };
    Symbol product = 1;
    for (size_t i = 0; i < count; ++i)
    {
        for (size_t j = 0; j < count; ++j)
        {
            m_inverseDifferences[i][j] = product;
            product = m_field.Multiply(product, getDifference(i, j));
        }
    }
    Symbol inverse = m_field.Invert(product);
    for (size_t i = count; i-- > 0;)
    {
        for (size_t j = count; j-- > 0;)
        {
            m_inverseDifferences[i][j] = m_field.Multiply(m_inverseDifferences[i][j], inverse);
            inverse = m_field.Multiply(inverse, getDifference(i, j));
        }
    }
    return m_inverseDifferences;
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-matrix.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// Polynomials of degree below the dimension, evaluated at fixed, distinct, nonzero points.
class ReedSolomon
{
  public:
    /**
     * The points are pseudo-random, because at 1, 2, 3, ... some sets of results lose rank.
     * @throws Error if the field has too few elements
     */
    ReedSolomon(const Field& field, uint32_t length, uint32_t dimension, uint64_t pointSeed);

    uint32_t GetLength() const
    {
        return m_length;
    }

    uint32_t GetDimension() const
    {
        return m_dimension;
    }

    /// The position that stands for the point 0, whose value is the secret.
    uint32_t GetSecretPosition() const
    {
        return m_length;
    }

    /// The matrix that turns a polynomial's coefficients into its values at all positions.
    SymbolMatrix GetPowers() const;

    /// The matrix that turns the values at the first positions into those at all positions.
    SymbolMatrix GetSystematicGenerator() const;

    /// Fills the matrix that turns the values at GetDimension() sources into those at the targets.
    void Interpolate(const std::vector<uint32_t>& sources,
                     const std::vector<uint32_t>& targets,
                     SymbolMatrix& weights) const;

  private:
    const SymbolMatrix& GetInverseDifferences() const;

    Field m_field;
    uint32_t m_length;
    uint32_t m_dimension;
    std::vector<Symbol> m_points;              ///< followed by 0
    mutable SymbolMatrix m_inverseDifferences; ///< built on first use: searches seldom need it
};

} // namespace ns3::codededge

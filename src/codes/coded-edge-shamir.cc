// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-shamir.h"

#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-reed-solomon.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <set>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The kernels take only symbols below q, and a script may pass any numbers.
void
MultiplyUnreduced(const Field& field,
                  const SymbolMatrix& left,
                  const SymbolMatrix& numbers,
                  Symbol* out)
{
    const std::vector<Symbol>& entries = numbers.GetEntries();
    if (std::ranges::all_of(entries, [&](Symbol a) { return a < field.GetPrime(); }))
    {
        Multiply(field, left, numbers, out);
        return;
    }
    SymbolMatrix symbols(numbers.GetRows(), numbers.GetCols());
    std::transform(entries.begin(), entries.end(), symbols[0], [&](Symbol a) {
        return field.Reduce(a);
    });
    Multiply(field, left, symbols, out);
}

} // namespace

Shamir::Shamir(const Field& field, uint32_t shares, uint32_t threshold)
    : m_field(field)
{
    constexpr uint64_t POINT_SEED = 1;
    Require(threshold >= 1 && threshold <= shares,
            "the threshold must be from 1 to the number of shares, {}",
            shares);
    m_code = std::make_shared<ReedSolomon>(field, shares, threshold, POINT_SEED);
    m_powers = m_code->GetPowers();
}

void
Shamir::Share(const SymbolMatrix& secretAndMasks, SymbolMatrix& shares) const
{
    Require(secretAndMasks.GetRows() == m_code->GetDimension(),
            "sharing takes the secret and {} masks",
            m_code->GetDimension() - 1);
    shares.Resize(m_code->GetLength(), secretAndMasks.GetCols());
    MultiplyUnreduced(m_field, m_powers, secretAndMasks, shares[0]);
}

std::vector<Symbol>
Shamir::Reconstruct(const std::vector<uint32_t>& indices, const SymbolMatrix& shares) const
{
    const uint32_t threshold = m_code->GetDimension();
    const std::set<uint32_t> distinct(indices.begin(), indices.end());
    Require(indices.size() == threshold && distinct.size() == threshold &&
                shares.GetRows() == threshold && *distinct.rbegin() < m_code->GetLength(),
            "reconstruction takes {} distinct shares out of {}",
            threshold,
            m_code->GetLength());
    SymbolMatrix weights;
    m_code->Interpolate(indices, {m_code->GetSecretPosition()}, weights);
    std::vector<Symbol> secret(shares.GetCols());
    MultiplyUnreduced(m_field, weights, shares, secret.data());
    return secret;
}

} // namespace ns3::codededge

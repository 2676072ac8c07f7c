// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-matrix.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

class ReedSolomon;

/**
 * Shamir's (n, k) secret sharing of vectors: any k shares give the secret, and fewer nothing.
 *
 * The secret and k - 1 random masks are the coefficients of a polynomial, and each share is its
 * value at a fixed point. Simulated users share their inputs themselves; this class is for looking
 * at the shares. Every number passed in counts modulo q.
 *
 * @code
 * const Shamir shamir(Field(11), 2, 2);
 * SymbolMatrix shares;
 * shamir.Share({{1, 3}, {4, 9}}, shares); // the secret (1, 3) has the shares (2, 8) and (5, 1)
 * std::vector<Symbol> secret = shamir.Reconstruct({0, 1}, shares);
 * @endcode
 */
class Shamir
{
  public:
    /**
     * @param field the field GF(q) of secrets and shares
     * @param shares n, how many shares are made
     * @param threshold k, how many give the secret
     * @throws Error unless 1 <= k <= n < q
     */
    Shamir(const Field& field, uint32_t shares, uint32_t threshold);

    /**
     * Makes the n shares of a secret.
     * @param secretAndMasks the secret in row 0, then k - 1 rows that must be uniformly random
     * modulo q
     * @param shares receives one share per row
     * @throws Error unless there are k rows
     */
    void Share(const SymbolMatrix& secretAndMasks, SymbolMatrix& shares) const;

    /**
     * Finds the secret from k shares.
     * @param indices which shares these are, counting from 0
     * @param shares one share per row, in the order of the indices
     * @return the secret
     * @throws Error unless there are exactly k distinct shares
     */
    std::vector<Symbol> Reconstruct(const std::vector<uint32_t>& indices,
                                    const SymbolMatrix& shares) const;

    /// @internal
    const ReedSolomon& GetCode() const
    {
        return *m_code;
    }

  private:
    Field m_field;
    std::shared_ptr<const ReedSolomon> m_code;
    SymbolMatrix m_powers;
};

} // namespace ns3::codededge

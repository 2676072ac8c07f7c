// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-answer-check.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * The users' test of one result, after Freivalds. For a secret random v a user holds v times each
 * block, and compares v times the result with that vector times its own share, patch by patch. A
 * wrong result passes for one v in q, so the test is repeated until that is below 2^-30.
 */
class ResultCheck
{
  public:
    /// The first four arguments and the last are those of the CodedModel.
    ResultCheck(const Field& field,
                const SymbolMatrix& blockRows,
                uint32_t inputParts,
                const SymbolMatrix& model,
                uint32_t users,
                Random& random,
                const Patches& patches = {});

    /// How many vectors a result is checked against.
    static uint32_t CountRepeats(const Field& field)
    {
        return CountProbes(field, 30);
    }

    bool Passes(uint32_t user, uint32_t block, const Symbol* share, const Symbol* result) const;

  private:
    Field m_field;
    Patches m_patches;
    uint32_t m_repeats;
    SymbolMatrix m_probes;              ///< a v for each user and repeat
    std::vector<SymbolMatrix> m_folded; ///< for each v, a row per block
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-patches.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-random.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The number of random vectors with which a wrong product passes with probability below 2^-bits.
uint32_t CountProbes(const Field& field, int bits);

/// A matrix of uniform symbols.
SymbolMatrix DrawUniform(const Field& field, size_t rows, size_t cols, Random& random);

/**
 * Writes v times the `count` rows of W from `first` on, as one row over all input channels.
 * @param folded must be zero for the groups that those rows do not read
 */
void FoldRows(const Field& field,
              const Symbol* v,
              const SymbolMatrix& model,
              const Patches& patches,
              size_t first,
              size_t count,
              Symbol* folded);

/// Applies rows that read all channels, as FoldRows makes them, to each patch of an input.
void ApplyFolded(const Field& field,
                 const Patches& patches,
                 const Symbol* folded,
                 size_t rows,
                 size_t cols,
                 const Symbol* input,
                 Symbol* output);

/// Whether, at each position, the inner product of v with the output's channels equals `expected`.
bool FoldsTo(const Field& field,
             const Symbol* v,
             size_t channels,
             size_t positions,
             const Symbol* output,
             const Symbol* expected);

/**
 * The simulator's check of an answer, which uses W itself and not its coded blocks.
 *
 * It keeps V W for a few random rows V, and compares (V W) x with V times the answer. A wrong
 * answer passes less than once in 2^60.
 */
class AnswerCheck
{
  public:
    AnswerCheck(const Field& field,
                const SymbolMatrix& model,
                Random& random,
                const Patches& patches = {});

    /// For each row of `inputs`, computes the row of `expected` that Matches takes.
    void Expect(const SymbolMatrix& inputs, SymbolMatrix& expected) const;

    bool Matches(const Symbol* answer, const Symbol* expected) const;

  private:
    Field m_field;
    Patches m_patches;
    size_t m_rows;
    SymbolMatrix m_probes; ///< V
    SymbolMatrix m_folded; ///< V W
};

} // namespace ns3::codededge

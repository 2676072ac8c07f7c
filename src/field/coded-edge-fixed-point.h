// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-patches.h"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ns3::codededge
{

/// @throws Error naming the first entry that is infinite or NaN
void RequireFinite(const RealMatrix& matrix, const char* name);

/// Whether all values are integers of magnitude at most 2^53, up to which a double is exact.
bool AreIntegers(std::span<const double> values);

/**
 * Encodes one real W, and any x, as field symbols such that W x cannot overflow.
 *
 * Each column of W has a power-of-two scale, which x undoes, so a feature's unit costs no
 * precision. So has each row, which decoding undoes. The scales depend on W alone. An integer W
 * that fits is not scaled. With patches, the columns of one channel share their scale.
 */
class FixedPoint
{
  public:
    /// @throws Error if a weight is not finite, or the field is too small for the column count
    FixedPoint(const Field& field, const RealMatrix& weights, const Patches& patches = {});

    /// The same scales, for patches that differ only in their positions.
    FixedPoint WithPositions(const Patches& patches) const;

    SymbolMatrix EncodeModel(const RealMatrix& weights) const;

    /// Encodes one finite x, and returns its scale as a number of fraction bits.
    int EncodeInput(const double* input, Symbol* encoded) const;

    /// Decodes entry `index` of W x. `fractionBits` is the result of EncodeInput.
    double Decode(Symbol product, size_t index, int fractionBits) const;

    /// Whether the symbols of W x equal its entries.
    bool IsUnscaled(int fractionBits) const;

    /// For each decoded entry of W x in `values`, an upper bound on its rounding error.
    std::vector<double> BoundErrors(const double* input,
                                    int fractionBits,
                                    std::span<const double> values) const;

  private:
    template <typename Function>
    void ForEachWeight(const RealMatrix& weights, size_t row, const Function& function) const;
    void ChooseShifts(const RealMatrix& weights, const std::vector<double>& peaks);
    int64_t EncodeWeight(double weight, size_t row, size_t channel) const;
    double ScaleInput(double value, size_t channel, int fractionBits) const;
    bool Fits(std::span<const double> amplitudes, int fractionBits) const;

    Field m_field;
    size_t m_area;
    size_t m_positionCount;
    size_t m_tapCount;
    size_t m_groupRows;
    size_t m_groupChannels;
    uint64_t m_maxSum;
    bool m_isShifted = false;
    std::vector<int> m_rowShifts;
    std::vector<bool> m_isRowRounded;
    std::vector<int> m_channelShifts;
    std::vector<uint64_t> m_channelPeaks; ///< the largest magnitudes of its encoded columns, summed
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-fixed-point.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <bit>
#include <climits>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr int EXPONENT_BIAS = 1023;
constexpr int MANTISSA_BITS = 52;

/// An inline std::ldexp. The library call would cost more than the rest of encoding a weight.
double
Shift(double value, int bits)
{
    if (bits <= -EXPONENT_BIAS || bits > EXPONENT_BIAS)
    {
        return std::ldexp(value, bits);
    }
    return value *
           std::bit_cast<double>(static_cast<uint64_t>(bits + EXPONENT_BIAS) << MANTISSA_BITS);
}

/// An inline std::llround, for a magnitude below 2^63.
int64_t
Round(double value)
{
    const auto truncated = static_cast<int64_t>(value);
    return truncated + static_cast<int64_t>(2 * (value - static_cast<double>(truncated)));
}

/// The number of significant binary digits after the leading 1.
int
CountMantissaBits(double value)
{
    return std::max(0, MANTISSA_BITS - std::countr_zero(std::bit_cast<uint64_t>(value)));
}

} // namespace

void
RequireFinite(const RealMatrix& matrix, const char* name)
{
    for (size_t row = 0; row < matrix.GetRows(); ++row)
    {
        for (size_t col = 0; col < matrix.GetCols(); ++col)
        {
            Require(std::isfinite(matrix[row][col]),
                    "row {}, column {} of {} is not a finite number",
                    row + 1,
                    col + 1,
                    name);
        }
    }
}

bool
AreIntegers(std::span<const double> values)
{
    return std::ranges::all_of(values, [](double value) {
        return value == std::trunc(value) && std::abs(value) <= 0x1p53;
    });
}

/// Calls function(weight, col, channel) for each entry of a row.
template <typename Function>
void
FixedPoint::ForEachWeight(const RealMatrix& weights, size_t row, const Function& function) const
{
    size_t channel = row / m_groupRows * m_groupChannels;
    for (size_t col = 0; col < weights.GetCols(); ++channel)
    {
        for (const size_t end = col + m_tapCount; col < end; ++col)
        {
            function(weights[row][col], col, channel);
        }
    }
}

FixedPoint::FixedPoint(const Field& field, const RealMatrix& weights, const Patches& patches)
    : m_field(field),
      m_area(patches.GetArea()),
      m_positionCount(patches.CountPositions()),
      m_tapCount(patches.CountTaps()),
      m_groupRows(weights.GetRows() / patches.groups),
      m_groupChannels(weights.GetCols() / m_tapCount),
      m_maxSum((field.GetPrime() - 1) / 2),
      m_rowShifts(weights.GetRows()),
      m_isRowRounded(weights.GetRows()),
      m_channelShifts(patches.CountChannels(weights.GetCols())),
      m_channelPeaks(m_channelShifts.size())
{
    RequireFinite(weights, "W");
    std::vector<double> peaks(m_channelShifts.size());
    for (size_t row = 0; row < weights.GetRows(); ++row)
    {
        ForEachWeight(weights, row, [&](double weight, size_t, size_t channel) {
            peaks[channel] = std::max(peaks[channel], std::abs(weight));
        });
    }
    const double peakSum = std::accumulate(peaks.begin(), peaks.end(), 0.0);
    m_isShifted = !AreIntegers(weights.GetEntries()) ||
                  peakSum * static_cast<double>(m_tapCount) > static_cast<double>(m_maxSum);
    if (m_isShifted)
    {
        ChooseShifts(weights, peaks);
    }
    std::vector<uint64_t> columnPeaks(patches.groups * weights.GetCols());
    for (size_t row = 0; row < weights.GetRows(); ++row)
    {
        uint64_t* groupPeaks = columnPeaks.data() + row / m_groupRows * weights.GetCols();
        ForEachWeight(weights, row, [&](double weight, size_t col, size_t channel) {
            const uint64_t magnitude = std::abs(EncodeWeight(weight, row, channel));
            groupPeaks[col] = std::max(groupPeaks[col], magnitude);
        });
    }
    for (size_t col = 0; col < columnPeaks.size(); ++col)
    {
        m_channelPeaks[col / m_tapCount] += columnPeaks[col];
    }
}

/// Scales the largest weight of each channel, and then of each row, to the same number of bits.
/// A row that is exact in fewer bits uses only those, which leaves the rest to x.
void
FixedPoint::ChooseShifts(const RealMatrix& weights, const std::vector<double>& peaks)
{
    // W and x each get half of the bits that the sum over the columns leaves.
    const double maxTerm = static_cast<double>(m_maxSum) / static_cast<double>(weights.GetCols());
    const auto weightBits = static_cast<int>(std::round(std::log2(std::max(maxTerm, 1.0)) / 2));
    Require(weightBits >= 2,
            "a field of {} elements is too small for this W; use a larger prime, such as {}",
            m_field.GetPrime(),
            Field::PRIME_61);
    for (size_t channel = 0; channel < peaks.size(); ++channel)
    {
        m_channelShifts[channel] =
            peaks[channel] == 0 ? 0 : weightBits - 1 - std::ilogb(peaks[channel]);
    }
    for (size_t row = 0; row < weights.GetRows(); ++row)
    {
        int maxShift = INT_MAX;   // at which all weights still fit
        int exactShift = INT_MIN; // from which all are integers
        ForEachWeight(weights, row, [&](double weight, size_t, size_t channel) {
            if (weight != 0)
            {
                const int exponent = std::ilogb(weight) + m_channelShifts[channel];
                maxShift = std::min(maxShift, weightBits - 1 - exponent);
                exactShift = std::max(exactShift, CountMantissaBits(weight) - exponent);
            }
        });
        m_rowShifts[row] = maxShift == INT_MAX ? 0 : std::min(maxShift, exactShift);
        m_isRowRounded[row] = maxShift < exactShift;
    }
}

FixedPoint
FixedPoint::WithPositions(const Patches& patches) const
{
    FixedPoint copy = *this;
    copy.m_area = patches.GetArea();
    copy.m_positionCount = patches.CountPositions();
    return copy;
}

int64_t
FixedPoint::EncodeWeight(double weight, size_t row, size_t channel) const
{
    return Round(Shift(weight, m_rowShifts[row] + m_channelShifts[channel]));
}

SymbolMatrix
FixedPoint::EncodeModel(const RealMatrix& weights) const
{
    SymbolMatrix encoded(weights.GetRows(), weights.GetCols());
    for (size_t row = 0; row < weights.GetRows(); ++row)
    {
        ForEachWeight(weights, row, [&](double weight, size_t col, size_t channel) {
            encoded[row][col] = m_field.FromSigned(EncodeWeight(weight, row, channel));
        });
    }
    return encoded;
}

int
FixedPoint::EncodeInput(const double* input, Symbol* encoded) const
{
    const size_t channelCount = m_channelShifts.size();
    std::vector<double> amplitudes(channelCount);
    long double bound = 0; // on any entry of W x; a double could overflow or underflow
    for (size_t channel = 0; channel < channelCount;)
    {
        long double sum = 0;
        for (const size_t end = channel + m_groupChannels; channel < end; ++channel)
        {
            for (const double value : std::span(input + channel * m_area, m_area))
            {
                amplitudes[channel] = std::max(amplitudes[channel], std::abs(value));
            }
            sum += std::ldexp(static_cast<long double>(m_channelPeaks[channel]),
                              -m_channelShifts[channel]) *
                   amplitudes[channel];
        }
        bound = std::max(bound, sum);
    }
    int fractionBits = 0;
    if (bound > 0 &&
        (m_isShifted || !AreIntegers({input, channelCount * m_area}) || !Fits(amplitudes, 0)))
    {
        fractionBits = std::ilogb(m_maxSum / bound);
        while (!Fits(amplitudes, fractionBits))
        {
            --fractionBits;
        }
    }
    for (size_t channel = 0; channel < channelCount; ++channel)
    {
        for (size_t i = channel * m_area; i < (channel + 1) * m_area; ++i)
        {
            encoded[i] = m_field.FromSigned(
                static_cast<int64_t>(ScaleInput(input[i], channel, fractionBits)));
        }
    }
    return fractionBits;
}

double
FixedPoint::Decode(Symbol product, size_t index, int fractionBits) const
{
    return Shift(static_cast<double>(m_field.ToSigned(product)),
                 -fractionBits - m_rowShifts[index / m_positionCount]);
}

bool
FixedPoint::IsUnscaled(int fractionBits) const
{
    return !m_isShifted && fractionBits == 0;
}

std::vector<double>
FixedPoint::BoundErrors(const double* input, int fractionBits, std::span<const double> values) const
{
    // By group, in units of the last digit of a symbol. A channel adds at most its peak times the
    // error of x, and x times half a unit for each rounded weight.
    std::vector<double> inputErrors(m_rowShifts.size() / m_groupRows);
    std::vector<double> weightErrors(inputErrors.size());
    for (size_t channel = 0; channel < m_channelPeaks.size(); ++channel)
    {
        const auto peak = static_cast<double>(m_channelPeaks[channel]);
        double maxError = 0;
        double amplitude = 0;
        for (const double value : std::span(input + channel * m_area, peak > 0 ? m_area : 0))
        {
            const double scaled = Shift(value, fractionBits - m_channelShifts[channel]);
            maxError = std::max(maxError, std::abs(scaled - std::round(scaled)));
            amplitude = std::max(amplitude, std::abs(scaled));
        }
        inputErrors[channel / m_groupChannels] += peak * maxError;
        weightErrors[channel / m_groupChannels] += amplitude / 2 * static_cast<double>(m_tapCount);
    }
    std::vector<double> bounds(values.size());
    for (size_t row = 0; row < m_rowShifts.size(); ++row)
    {
        const size_t group = row / m_groupRows;
        const double units = inputErrors[group] + (m_isRowRounded[row] ? weightErrors[group] : 0);
        const int shift = -fractionBits - m_rowShifts[row];
        const double bound = Shift(units, shift) * (1 + 1e-9);
        const double maxExact = Shift(0x1p53, shift); // Decode rounds larger values to a double
        for (size_t i = row * m_positionCount; i < (row + 1) * m_positionCount; ++i)
        {
            const double magnitude = std::abs(values[i]);
            bounds[i] = bound + (magnitude < maxExact ? 0 : 0x1p-53 * magnitude);
        }
    }
    return bounds;
}

/// @param amplitudes the largest magnitude in each channel of x
bool
FixedPoint::Fits(std::span<const double> amplitudes, int fractionBits) const
{
    __uint128_t sum = 0;
    for (size_t channel = 0; channel < m_channelPeaks.size() && sum <= m_maxSum;)
    {
        sum = 0;
        for (const size_t end = channel + m_groupChannels; channel < end && sum <= m_maxSum;
             ++channel)
        {
            sum += static_cast<__uint128_t>(m_channelPeaks[channel]) *
                   static_cast<uint64_t>(ScaleInput(amplitudes[channel], channel, fractionBits));
        }
    }
    return sum <= m_maxSum;
}

double
FixedPoint::ScaleInput(double value, size_t channel, int fractionBits) const
{
    return m_channelPeaks[channel] == 0
               ? 0
               : std::round(Shift(value, fractionBits - m_channelShifts[channel]));
}

} // namespace ns3::codededge

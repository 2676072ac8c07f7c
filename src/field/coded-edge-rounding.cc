// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-rounding.h"

#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr double THREE_DIGITS = 1e-3;
constexpr size_t MAX_IMPRECISE_ENTRIES = 4096;

/// A nonzero entry of a patch.
struct PatchEntry
{
    size_t col;
    double x;
};

/// An entry of W x and of |W| |x|. A long double holds the integers of the largest field exactly.
struct TermSum
{
    long double value = 0;
    long double magnitude = 0;
};

std::vector<PatchEntry>
GatherPatch(const DecodedProduct& product, size_t group, size_t position)
{
    std::vector<int64_t> taps;
    product.patches.Locate(position, 1, taps);
    const size_t area = product.patches.GetArea();
    const double* channel = &product.input[product.input.size() / product.patches.groups * group];
    std::vector<PatchEntry> patch;
    patch.reserve(product.weights.GetCols());
    for (size_t col = 0; col < product.weights.GetCols(); channel += area)
    {
        for (const int64_t tap : taps)
        {
            if (tap != Patches::PADDING && channel[tap] != 0)
            {
                patch.push_back({.col = col, .x = channel[tap]});
            }
            ++col;
        }
    }
    return patch;
}

/// Stops early once the magnitude reaches `maxMagnitude`.
TermSum
SumTerms(const double* weights, std::span<const PatchEntry> patch, double maxMagnitude = HUGE_VAL)
{
    TermSum sum;
    for (auto entry = patch.begin(); entry != patch.end() && sum.magnitude < maxMagnitude; ++entry)
    {
        const long double term = static_cast<long double>(weights[entry->col]) * entry->x;
        sum.value += term;
        sum.magnitude += std::abs(term);
    }
    return sum;
}

double
GetError(double value, double expected)
{
    if (value == expected || (std::isnan(value) && std::isnan(expected)))
    {
        return 0;
    }
    return std::isnan(value - expected) ? HUGE_VAL : std::abs(value - expected);
}

} // namespace

void
ErrorSummary::Add(double output, double error)
{
    maxOutput = std::max(maxOutput, std::isfinite(output) ? std::abs(output) : 0);
    maxError = std::max(maxError, error);
}

double
ErrorSummary::GetRelativeError() const
{
    return maxError == 0 ? 0 : std::min(1.0, maxError / maxOutput);
}

std::vector<double>
FindErrors(std::span<const double> values, std::span<const double> expected)
{
    Require(values.size() == expected.size(),
            "the model returned {} outputs in one pass and {} in another",
            values.size(),
            expected.size());
    std::vector<double> errors(values.size());
    std::ranges::transform(values, expected, errors.begin(), GetError);
    return errors;
}

bool
KeepsThreeDigits(double value, double expected)
{
    const double error = GetError(value, expected);
    return error == 0 || error / std::abs(expected) <= THREE_DIGITS;
}

void
RejectOutput(uint32_t user, size_t index, double value, double expected)
{
    throw Error(std::format("fixed point gives {:.10g} for output {} of user {}, expected {:.10g}: "
                            "the values span more digits "
                            "than the field holds; center or normalize the inputs, use the default "
                            "field, or accept the error with --precision",
                            value,
                            index + 1,
                            user + 1,
                            expected));
}

void
RequireThreeDigits(std::span<const double> values,
                   std::span<const double> expected,
                   double maxOutput,
                   uint32_t user)
{
    const double negligibleError = std::min(THREE_DIGITS, 1e-4 * maxOutput);
    for (size_t i = 0; i < values.size(); ++i)
    {
        if (GetError(values[i], expected[i]) > negligibleError &&
            !KeepsThreeDigits(values[i], expected[i]))
        {
            RejectOutput(user, i, values[i], expected[i]);
        }
    }
}

void
RequirePrecision(const ErrorSummary& errors, const RoundingCheck& check)
{
    const double scale = std::max(errors.maxOutput, check.largestOutput);
    Require(errors.maxError <= check.precision * scale,
            "the rounding error of user {} is {:.2g} of the largest output, above the precision of "
            "{}; add "
            "its input to those on which the field is chosen",
            check.user + 1,
            errors.GetRelativeError(),
            check.precision);
}

std::string
FormatRoundingWarning(const ErrorSummary& errors)
{
    const double error = errors.GetRelativeError();
    return error > TOLERATED_ERROR
               ? std::format("fixed point is off by up to {:.2g} of the largest output", error)
               : "";
}

std::vector<ImpreciseEntry>
FindImpreciseEntries(const DecodedProduct& product, uint32_t user)
{
    const RealMatrix& weights = product.weights;
    const size_t positionCount = product.patches.CountPositions();
    const size_t groupRows = weights.GetRows() / product.patches.groups;
    const bool isInteger = AreIntegers(product.input) && AreIntegers(weights.GetEntries());
    std::vector<ImpreciseEntry> entries;
    for (size_t position = 0; position < positionCount && entries.size() < MAX_IMPRECISE_ENTRIES;
         ++position)
    {
        std::vector<PatchEntry> patch;
        size_t patchGroup = SIZE_MAX;
        for (size_t row = 0; row < weights.GetRows(); ++row)
        {
            const size_t index = row * positionCount + position;
            const double value = product.values[index];
            const double bound = product.errorBounds[index];
            // From this magnitude of the value or of its terms, the bound guarantees three digits.
            const double safe = isInteger && bound > 0 ? HUGE_VAL : bound * (1 + 1 / THREE_DIGITS);
            if (std::abs(value) >= safe)
            {
                continue;
            }
            if (patchGroup != row / groupRows)
            {
                patchGroup = row / groupRows;
                patch = GatherPatch(product, patchGroup, position);
            }
            const TermSum sum = SumTerms(weights[row], patch, safe);
            Require(!isInteger || value == sum.value,
                    "fixed point gives {:.0f} for entry {} of W x of user {}, expected the integer "
                    "{:.0f}: the product overflows the field; use smaller integers, or accept the "
                    "error with --precision",
                    value,
                    index + 1,
                    user + 1,
                    sum.value);
            if (sum.magnitude < safe && std::abs(value - sum.value) > THREE_DIGITS * sum.magnitude)
            {
                entries.push_back(
                    {.index = index, .value = value, .expected = static_cast<double>(sum.value)});
            }
        }
    }
    return entries;
}

std::string
CheckProductRounding(const DecodedProduct& product, const RoundingCheck& check)
{
    const RealMatrix& weights = product.weights;
    std::vector<double> expected(product.values.begin(), product.values.end());
    ErrorSummary errors;
    if (check.precision > 0) // the bounds would be far above the precision
    {
        product.patches.Multiply(weights[0],
                                 weights.GetRows(),
                                 weights.GetCols(),
                                 product.input.data(),
                                 expected.data());
        for (size_t row = 0; row < expected.size(); ++row)
        {
            product.errorBounds[row] = GetError(product.values[row], expected[row]);
            errors.Add(expected[row], product.errorBounds[row]);
        }
        RequirePrecision(errors, check);
        return "";
    }
    const std::vector<PatchEntry> patch = GatherPatch(product, 0, 0);
    for (size_t row = 0; row < expected.size(); ++row)
    {
        // The error is measured only where its bound cannot rule out a warning.
        const double value = product.values[row];
        double& bound = product.errorBounds[row];
        if (bound > TOLERATED_ERROR * std::abs(value))
        {
            const TermSum sum = SumTerms(weights[row], patch);
            expected[row] = static_cast<double>(sum.value);
            bound = GetError(value, expected[row]) + 0x1p-51 * static_cast<double>(sum.magnitude);
        }
        errors.Add(expected[row], bound);
    }
    for (const ImpreciseEntry& entry : FindImpreciseEntries(product, check.user))
    {
        RejectOutput(check.user, entry.index, entry.value, entry.expected);
    }
    RequireThreeDigits(product.values, expected, errors.maxOutput, check.user);
    return FormatRoundingWarning(errors);
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// Decides whether the rounding error of a fixed-point product is acceptable.

#pragma once

#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-patches.h"

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// An error above this fraction of the largest output gets a warning.
constexpr double TOLERATED_ERROR = 1e-5;

/// The parameters of the check of one request.
struct RoundingCheck
{
    double precision = 0;     ///< the allowed error over the largest output; 0 if not specified
    double largestOutput = 0; ///< of the inputs on which the field was chosen
    uint32_t user = 0;        ///< for error messages
};

/// The largest error and the largest finite magnitude of a set of outputs.
struct ErrorSummary
{
    double maxError = 0;
    double maxOutput = 0;

    void Add(double output, double error);
    /// maxError / maxOutput, at most 1.
    double GetRelativeError() const;
};

/// One W x, as a user decoded it.
struct DecodedProduct
{
    const RealMatrix& weights;
    const Patches& patches;
    std::span<const double> input;
    std::span<const double> values;
    std::span<double> errorBounds; ///< from FixedPoint::BoundErrors
};

/// An entry of W x whose error exceeds 1e-3 of the same entry of |W| |x|.
struct ImpreciseEntry
{
    size_t index;
    double value;
    double expected;
};

/// Each |value - expected|. Equal infinities, as a mask gives, and two NaNs have no error.
/// @throws Error if the lengths differ
std::vector<double> FindErrors(std::span<const double> values, std::span<const double> expected);

/// Whether the relative error of `value` is at most 1e-3.
bool KeepsThreeDigits(double value, double expected);

/// Throws the Error for output `index` of a request.
[[noreturn]] void RejectOutput(uint32_t user, size_t index, double value, double expected);

/**
 * Requires three correct digits in each output. Among many outputs some are near 0 by chance, so
 * an error is also accepted if it is below both 1e-3 and 1e-4 of `maxOutput`.
 */
void RequireThreeDigits(std::span<const double> values,
                        std::span<const double> expected,
                        double maxOutput,
                        uint32_t user);

/// @throws Error if `errors` exceeds the precision
void RequirePrecision(const ErrorSummary& errors, const RoundingCheck& check);

/// A warning if `errors` exceeds TOLERATED_ERROR; otherwise empty.
std::string FormatRoundingWarning(const ErrorSummary& errors);

/// Finds up to a few thousand. @throws Error if W and x are integers and an entry is not exact
std::vector<ImpreciseEntry> FindImpreciseEntries(const DecodedProduct& product, uint32_t user);

/**
 * Checks a product that is the output of a request, and tightens its error bounds.
 * @return a warning, which is empty if a precision was specified
 * @throws Error if it misses the precision; without one, if an entry keeps under three digits or
 *         is a wrong integer
 */
std::string CheckProductRounding(const DecodedProduct& product, const RoundingCheck& check);

} // namespace ns3::codededge

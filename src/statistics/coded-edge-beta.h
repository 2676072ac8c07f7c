// SPDX-License-Identifier: GPL-2.0-only

#pragma once

// The beta distribution and Student's t, without Boost.Math's headers.

namespace ns3::codededge
{

/// Returns the cumulative distribution function of Beta(a, b) at `x`.
double GetBetaProbability(double a, double b, double x);

/// Returns the inverse of GetBetaProbability.
double GetBetaQuantile(double a, double b, double probability);

/// Returns the inverse of the cumulative distribution function of Student's t.
double GetStudentQuantile(double degreesOfFreedom, double probability);

} // namespace ns3::codededge

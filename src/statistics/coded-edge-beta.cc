// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-beta.h"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/tools/roots.hpp>

namespace ns3::codededge
{

namespace
{

/// In Boost 1.74, ibeta_inv throws on valid arguments such as (5, 5, 0.5). Student's quantile calls
/// it only when doubles are promoted to long double.
using DoublePolicy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

} // namespace

double
GetBetaProbability(double a, double b, double x)
{
    return boost::math::ibeta(a, b, x, DoublePolicy());
}

double
GetBetaQuantile(double a, double b, double probability)
{
    const auto getError = [&](double x) { return GetBetaProbability(a, b, x) - probability; };
    const boost::math::tools::eps_tolerance<double> tolerance(48);
    const auto [low, high] = boost::math::tools::bisect(getError, 0.0, 1.0, tolerance);
    return (low + high) / 2;
}

double
GetStudentQuantile(double degreesOfFreedom, double probability)
{
    const boost::math::students_t_distribution<double, DoublePolicy> student(degreesOfFreedom);
    return boost::math::quantile(student, probability);
}

} // namespace ns3::codededge

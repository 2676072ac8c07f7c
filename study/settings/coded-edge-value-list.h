// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <string>
#include <vector>

namespace ns3::codededge
{

/// The values over which one setting is swept.
struct ValueList
{
    /// Parses start:stop:step, with both ends included. Each part may have a unit, as in
    /// 500kbps:2Mbps:500kbps, or be a fraction. @throws Error if it is malformed
    static ValueList ParseRange(const std::string& text);

    /// Parses values that are separated by commas. @throws Error if one is repeated
    static ValueList ParseList(const std::string& text);

    std::vector<std::string> texts{}; ///< as the setting accepts them
    std::vector<double> numbers{};    ///< the same in `unit`; empty unless all are numbers
    std::string unit{};               ///< empty for bare numbers and fractions
    bool isRange = false;
    std::string warning{}; ///< if the steps of a range miss its stop
};

} // namespace ns3::codededge

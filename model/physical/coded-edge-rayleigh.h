// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-precoder.h"
#include "ns3/coded-edge-text.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numeric>

// What the downloads at finite SNR have in common.

namespace ns3::codededge
{

/// The users whom zero-forcing serves at once. Groups take them in a ring, so that each user is in
/// equally many and no beam goes unused.
struct UserGroups
{
    UserGroups(size_t theUsers, size_t senders)
        : users(theUsers),
          size(std::min(senders, users)),
          count(users / std::gcd(users, size))
    {
    }

    /// The member's index among the round's users.
    size_t GetUser(size_t group, size_t member) const
    {
        return (group * size + member) % users;
    }

    size_t users;
    size_t size;
    size_t count;
};

/// Independent complex Gaussian coefficients with these root mean squares.
inline ComplexMatrix
DrawRayleigh(const RealMatrix& amplitudes, UniformRandomVariable& uniform)
{
    ComplexMatrix channel(amplitudes.GetRows(), amplitudes.GetCols());
    for (size_t i = 0; i < channel.GetEntries().size(); ++i)
    {
        const double power = -std::log(uniform.GetValue(0, 1));
        channel[0][i] =
            std::polar(amplitudes[0][i] * std::sqrt(power), uniform.GetValue(0, 2 * M_PI));
    }
    return channel;
}

/// @throws Error if the node has none
inline Ptr<MobilityModel>
GetMobility(const Ptr<Node>& node)
{
    auto mobility = node->GetObject<MobilityModel>();
    Require(mobility != nullptr,
            "a PropagationLossModel needs a mobility model on every user and edge node; ns-3's "
            "node {} has none",
            node->GetId());
    return mobility;
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/channel.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-loss-model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::codededge
{

inline double
FromDecibels(double decibels)
{
    return std::pow(10, decibels / 10);
}

inline double
DbmToWatts(double dbm)
{
    return FromDecibels(dbm - 30);
}

/// The attributes of a PhysicalRadio at one moment.
struct LinkBudget
{
    /// In bit/s, for an SINR as a ratio.
    double GetRate(double sinr) const
    {
        return sinr >= minSinr ? std::min(bandwidth * std::log2(1 + sinr), maxRate) : 0;
    }

    double bandwidth; ///< Hz
    double userPowerDbm;
    double nodePowerDbm;
    double noiseDbm;      ///< in the band
    double minSinr;       ///< as a ratio
    double coherenceTime; ///< seconds
    double maxOutage;     ///< seconds
    Ptr<PropagationLossModel> lossModel;
    double maxRate; ///< bit/s, from the devices
};

/// Reads the SNRs between users and servers from their positions, and keeps them for a while.
class LinkMeter
{
  public:
    /// As ratios, at full power, without our fading.
    struct Snr
    {
        double up;
        double down;
    };

    /// @param upload has the users' devices, and then the servers'
    LinkMeter(const Channel& upload, size_t users, std::function<LinkBudget()> getBudget);

    /// Returns the servers that are out of reach: under MinSinr to or from any of these users.
    std::vector<uint32_t> Measure(const std::vector<uint32_t>& users,
                                  const std::vector<uint32_t>& servers);

    /// @param userIndex in the list of users that was measured
    const Snr& GetSnr(size_t userIndex, uint32_t server) const
    {
        return m_snrs[server][userIndex];
    }

    const LinkBudget& GetBudget() const
    {
        return m_budget;
    }

    /// The seconds for which the last measurement still holds.
    double GetTimeLeft() const
    {
        return m_timeLeft;
    }

    void PassTime(double seconds)
    {
        m_timeLeft -= seconds;
    }

  private:
    /// @param from a device of the upload, as is the other
    double MeasureSnr(double powerDbm, size_t from, size_t to);

    const Channel* m_upload;
    size_t m_users;
    std::vector<Ptr<MobilityModel>> m_positions; ///< by device; a script may add them after Install
    std::function<LinkBudget()> m_getBudget;
    LinkBudget m_budget{};
    std::vector<std::vector<Snr>> m_snrs; ///< by server and user index
    double m_timeLeft = 0;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-link-meter.h"

#include "ns3/coded-edge-rayleigh.h"
#include "ns3/coded-edge-text.h"
#include "ns3/net-device.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

LinkMeter::LinkMeter(const Channel& upload, size_t users, std::function<LinkBudget()> getBudget)
    : m_upload(&upload),
      m_users(users),
      m_getBudget(std::move(getBudget)),
      m_snrs(upload.GetNDevices() - users)
{
}

std::vector<uint32_t>
LinkMeter::Measure(const std::vector<uint32_t>& users, const std::vector<uint32_t>& servers)
{
    while (m_positions.size() < m_users + m_snrs.size())
    {
        m_positions.push_back(GetMobility(m_upload->GetDevice(m_positions.size())->GetNode()));
    }
    m_budget = m_getBudget();
    m_timeLeft = m_budget.coherenceTime;
    std::vector<uint32_t> unreachable;
    for (const uint32_t server : servers)
    {
        m_snrs[server].clear();
        for (const uint32_t user : users)
        {
            const Snr snr{MeasureSnr(m_budget.userPowerDbm, user, m_users + server),
                          MeasureSnr(m_budget.nodePowerDbm, m_users + server, user)};
            m_snrs[server].push_back(snr);
            if (std::min(snr.up, snr.down) < m_budget.minSinr)
            {
                unreachable.push_back(server);
                break;
            }
        }
    }
    return unreachable;
}

double
LinkMeter::MeasureSnr(double powerDbm, size_t from, size_t to)
{
    constexpr double STRONGEST = 1000; // dBm; far above it, the precoder's products overflow
    const double dbm =
        m_budget.lossModel->CalcRxPower(powerDbm, m_positions[from], m_positions[to]);
    Require(dbm < STRONGEST, "the PropagationLossModel gave a received power of {:.10g} dBm", dbm);
    return FromDecibels(dbm - m_budget.noiseDbm);
}

} // namespace ns3::codededge

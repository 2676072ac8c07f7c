// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-physical-channels.h"

#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-round-plan.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
CountBits(const RoundPlan& round, uint32_t symbols, uint32_t plainValueBits)
{
    const Scenario& scenario = round.timing.GetScenario();
    const double size = scenario.isPlain ? GetPlainValueSize(scenario, plainValueBits) : 1;
    return size * symbols * CountSymbolBits(round.code.GetField());
}

} // namespace

void
PhysicalUpload::Connect(Transmitter transmitter, const TracedCallback<const RoundStep&>& outOfReach)
{
    m_transmitter.emplace(std::move(transmitter));
    m_outOfReach = &outOfReach;
}

void
PhysicalUpload::DoDispose()
{
    m_transmitter.reset();
    TdmaChannel::DoDispose();
}

double
PhysicalUpload::BeginSlot(const RoundPlan& round,
                          uint32_t share,
                          const std::vector<uint32_t>& servers,
                          double /* end */)
{
    if (std::exchange(m_number, round.number) != round.number)
    {
        m_lost.clear();
    }
    m_round = &round;
    m_bits = round.timing.IsSeed(share)
                 ? 8.0 * Code::Seeding::SEED_BYTES
                 : CountBits(round, round.layer.shareLength, round.layer.inputBits);
    m_servers.clear();
    std::copy_if(servers.begin(), servers.end(), std::back_inserter(m_servers), [&](uint32_t j) {
        return HasReached(j);
    });
    m_begun = 0;
    m_transmitter->Clear();
    return m_queue->Now() + (m_servers.empty() ? 0 : round.timing.GetMessageOverhead(1));
}

std::optional<double>
PhysicalUpload::ContinueSlot()
{
    const std::vector<uint32_t>& users = m_round->users;
    const auto isOver = [&] {
        return m_servers.empty() || (m_begun == users.size() && !m_transmitter->IsBusy());
    };
    MarkUnreachable(m_transmitter->EndBurst());
    if (!isOver() && (m_begun == 0 || m_transmitter->meter.GetTimeLeft() <= 0))
    {
        MarkUnreachable(m_transmitter->meter.Measure(users, m_servers));
    }
    if (isOver())
    {
        return std::nullopt;
    }
    if (!m_transmitter->IsBusy())
    {
        const uint32_t user = users[m_begun++];
        for (const uint32_t server : m_servers)
        {
            m_transmitter->Add(server, m_bits, {m_number, user, server});
        }
        m_emissions = {{user, DbmToWatts(m_transmitter->meter.GetBudget().userPowerDbm)}};
    }
    const auto getSnr = [this](uint32_t server) {
        return m_transmitter->meter.GetSnr(m_begun - 1, server).up;
    };
    return m_transmitter->BeginBurst(getSnr, m_emissions) / GetTau();
}

bool
PhysicalUpload::HasReached(uint32_t server) const
{
    return !std::ranges::contains(m_lost, server);
}

void
PhysicalUpload::MarkUnreachable(const std::vector<uint32_t>& servers)
{
    for (const uint32_t server : servers)
    {
        m_lost.push_back(server);
        m_servers.erase(std::ranges::find(m_servers, server));
        m_transmitter->Remove(server);
        m_callbacks.onLost(m_number, {server});
        (*m_outOfReach)(m_round->MakeStep(server));
    }
}

void
PhysicalDownload::Connect(Transmitter transmitter,
                          const TracedCallback<const RoundStep&>& outOfReach,
                          const TracedCallback<const ComplexMatrix&>& channelDrawn)
{
    m_transmitter.emplace(std::move(transmitter));
    m_outOfReach = &outOfReach;
    m_channelDrawn = &channelDrawn;
}

void
PhysicalDownload::AssignStream(int64_t stream)
{
    m_uniform->SetStream(stream);
}

void
PhysicalDownload::DoDispose()
{
    m_transmitter.reset();
    ZeroForcingChannel::DoDispose();
}

ZeroForcingChannel::Transmission
PhysicalDownload::Transmit(const std::vector<uint32_t>& holders)
{
    m_senders = holders;
    m_begun = 0;
    m_transmitter->Clear();
    return {0, true};
}

std::optional<ZeroForcingChannel::Transmission>
PhysicalDownload::Continue()
{
    if (m_senders.empty())
    {
        return std::nullopt;
    }
    if (!m_transmitter->EndBurst().empty())
    {
        // Zero-forcing costs power, so where several fail, one alone may still get through.
        return MarkUnreachable(m_senders.size() == 1 ? m_senders : std::vector<uint32_t>());
    }
    const UserGroups groups(GetPlan().users.size(), m_senders.size());
    const bool isBetweenGroups = !m_transmitter->IsBusy();
    if (isBetweenGroups && m_begun == groups.count)
    {
        return std::nullopt;
    }
    const bool isStale = m_begun == 0 || m_transmitter->meter.GetTimeLeft() <= 0;
    if (isStale)
    {
        if (const auto far = m_transmitter->meter.Measure(GetPlan().users, m_senders); !far.empty())
        {
            return MarkUnreachable(far);
        }
    }
    if (isBetweenGroups)
    {
        BeginGroup(groups);
    }
    if (isBetweenGroups || isStale)
    {
        DrawChannel(groups);
    }
    const auto getSnr = [this](uint32_t /* user */) { return m_snr; };
    return {{m_transmitter->BeginBurst(getSnr, m_emissions) / GetTau(), true}};
}

void
PhysicalDownload::BeginGroup(const UserGroups& groups)
{
    const RoundPlan& round = GetPlan();
    const size_t turns = groups.count * groups.size / groups.users; // of each user
    const double bits = CountBits(round, round.layer.resultLength, round.layer.outputBits) /
                        static_cast<double>(turns);
    for (size_t i = 0; i < groups.size; ++i)
    {
        const uint32_t user = round.users[groups.GetUser(m_begun, i)];
        m_transmitter->Add(user, bits, {round.number, user, m_senders.front()});
    }
    ++m_begun;
}

void
PhysicalDownload::DrawChannel(const UserGroups& groups)
{
    RealMatrix amplitudes(groups.size, m_senders.size());
    for (size_t i = 0; i < groups.size; ++i)
    {
        for (size_t j = 0; j < m_senders.size(); ++j)
        {
            amplitudes[i][j] = std::sqrt(
                m_transmitter->meter.GetSnr(groups.GetUser(m_begun - 1, i), m_senders[j]).down);
        }
    }
    const ComplexMatrix channel = DrawRayleigh(amplitudes, *m_uniform);
    (*m_channelDrawn)(channel);
    const Precoder precoder = ComputePrecoder(channel);
    m_snr = precoder.receivedPower;
    const double fullPower = DbmToWatts(m_transmitter->meter.GetBudget().nodePowerDbm);
    m_emissions.clear();
    for (size_t j = 0; j < m_senders.size(); ++j)
    {
        m_emissions.push_back({m_senders[j], 0});
        for (size_t i = 0; i < groups.size; ++i)
        {
            m_emissions.back().watts += fullPower * std::norm(precoder.beams[j][i]);
        }
    }
}

ZeroForcingChannel::Transmission
PhysicalDownload::MarkUnreachable(const std::vector<uint32_t>& servers)
{
    m_callbacks.onLost(GetPlan().number, servers);
    for (const uint32_t server : servers)
    {
        (*m_outOfReach)(GetPlan().MakeStep(server));
    }
    m_senders.clear();
    return {0, false};
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-result-writer.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

ResultWriter::ResultWriter(const Field& field, const std::vector<Ptr<EdgeApplication>>& servers)
    : m_servers(servers),
      m_codec(field)
{
}

Signalling::Packets
ResultWriter::Write(const RoundPlan& round,
                    ResultId result,
                    const std::vector<uint32_t>& senders,
                    const std::vector<uint32_t>& users)
{
    // All holders have the same result, so the first one's copy is the one that travels.
    MessageHeader header;
    header.kind = MessageHeader::RESULT;
    header.round = round.number;
    header.block = static_cast<uint16_t>(round.code.GetBlock(result));
    header.share = static_cast<uint16_t>(round.code.GetShare(result));
    Unpack(round, senders.front(), header.share, users);
    round.layer.blocks->GetBlock(header.block).Apply(round.code.GetField(), m_shares, m_product);
    header.symbols = static_cast<uint32_t>(m_product.GetCols());
    const bool isPacked = round.timing.GetScenario().PacksSymbols();
    Signalling::Packets parts;
    parts.reserve(users.size());
    for (size_t i = 0; i < users.size(); ++i)
    {
        header.user = static_cast<uint16_t>(users[i]);
        for (const uint32_t sender : senders)
        {
            if (m_servers[sender]->Corrupt(round, result, users[i], m_product[i]))
            {
                break; // a second liar could undo the error by chance
            }
        }
        parts.emplace_back(round.SendsValues(round.layer.outputBits)
                               ? m_codec.WriteValues(header, m_product[i], m_isFloat[i])
                               : m_codec.Write(header, m_product[i], isPacked));
    }
    return parts;
}

/// A server's results mostly come in runs with one share, which is then unpacked only once.
void
ResultWriter::Unpack(const RoundPlan& round,
                     uint32_t server,
                     uint32_t share,
                     const std::vector<uint32_t>& users)
{
    const bool isForAll = users.size() == round.users.size();
    const std::array<uint32_t, 3> which{isForAll ? round.number : 0, server, share};
    if (std::exchange(m_unpacked, which) == which && isForAll)
    {
        return;
    }
    const Ptr<const Packet>* packets = m_servers[server]->GetShares(round, share);
    m_shares.Resize(users.size(), round.layer.shareLength);
    m_isFloat.resize(users.size());
    for (size_t i = 0; i < users.size(); ++i)
    {
        const Packet& packet = *packets[isForAll ? i : round.FindUser(users[i])];
        m_isFloat[i] =
            m_codec.Open(packet, MessageHeader::SHARE)->symbolBytes == MessageHeader::FLOAT32;
        m_codec.ReadSymbols(m_shares[i]);
    }
}

} // namespace ns3::codededge

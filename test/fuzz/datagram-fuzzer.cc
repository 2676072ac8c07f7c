// SPDX-License-Identifier: GPL-2.0-only

// The bytes drive a network that loses, repeats, reorders and forges the datagrams of one stream.
// Memory must stay bounded, and without forgeries the messages must arrive complete and in order.

#include "fuzz-target.h"

#include "ns3/coded-edge-control-header.h"
#include "ns3/coded-edge-framing.h"
#include "ns3/coded-edge-selective-repeat.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

constexpr uint32_t MESSAGE_COUNT = 40;
constexpr uint32_t MAX_MESSAGE_SIZE = 3 * MESSAGE_COUNT;
constexpr uint32_t SEGMENT_SIZE = 17;

class Network
{
  public:
    Network()
    {
        for (uint8_t i = 0; i < MESSAGE_COUNT; ++i)
        {
            const std::vector<uint8_t> bytes(3 * size_t{i} + 1, i);
            m_unsent.AddAtEnd(MakeFrame(Packet(bytes.data(), 3 * i + 1)));
        }
    }

    void Emit(size_t end)
    {
        const auto source = [&]() -> Ptr<Packet> {
            const uint32_t size = end == 0 ? std::min(SEGMENT_SIZE, m_unsent.GetSize()) : 0;
            Ptr<Packet> segment = size > 0 ? m_unsent.CreateFragment(0, size) : nullptr;
            m_unsent.RemoveAtStart(size);
            return segment;
        };
        while (const auto datagram = ends.at(end).Emit(m_now += MilliSeconds(1), source))
        {
            inFlight.at(1 - end).push_back(datagram->ToPacket());
        }
    }

    void Deliver(size_t end, const Packet& packet)
    {
        const auto datagram = DatagramHeader::Read(packet);
        for (const Ptr<Packet>& segment :
             datagram ? ends.at(end).Absorb(*datagram, m_now) : std::vector<Ptr<Packet>>())
        {
            m_reader.Append(*segment);
            while (const Ptr<Packet> message = m_reader.Next())
            {
                ControlHeader::Read(*message);
                Expect(isForged ||
                       (message->GetSize() == 3 * received + 1 && PeekKind(*message) == received));
                ++received;
            }
        }
        Expect(ends.at(end).CountSegmentsKept() <= size_t{2} * SelectiveRepeat::WINDOW);
        Expect(m_reader.CountBytes() <= 4 + MAX_MESSAGE_SIZE + 64);
    }

    std::array<SelectiveRepeat, 2> ends;
    std::array<std::vector<Ptr<Packet>>, 2> inFlight; ///< to each end
    bool isForged = false;
    uint32_t received = 0;

  private:
    Packet m_unsent;
    FrameReader m_reader{MAX_MESSAGE_SIZE};
    Time m_now;
};

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    Simulator::Run(); // until then, ns-3 keeps a list of all times
    Network network;
    for (size_t i = 0; i + 1 < size; i += 2)
    {
        const size_t end = data[i] & 1;
        const int action = data[i] >> 1 & 7;
        std::vector<Ptr<Packet>>& packets = network.inFlight.at(end);
        const auto length = static_cast<uint32_t>(std::min<size_t>(size - i - 2, data[i + 1] % 64));
        network.Emit(end);
        if (action < 5 && !packets.empty()) // delivered, repeated or lost
        {
            const auto packet =
                packets.begin() + static_cast<std::ptrdiff_t>(data[i + 1] % packets.size());
            if (action < 4)
            {
                network.Deliver(end, **packet);
            }
            if (action > 0)
            {
                packets.erase(packet);
            }
        }
        else if (action == 5)
        {
            network.ends.at(end).Expire();
        }
        else if (action == 6 && length > 16) // with a valid CRC
        {
            DatagramHeader forged;
            std::memcpy(&forged.number, data + i + 2, 1);
            std::memcpy(&forged.expected, data + i + 3, data[i + 1] > 127 ? 4 : 1);
            std::memcpy(&forged.received, data + i + 7, 8);
            std::memcpy(&forged.echo, data + i + 11, 4);
            forged.segment = Create<Packet>(data + i + 15, length - 13);
            network.isForged = true;
            network.Deliver(end, *forged.ToPacket());
        }
        else
        {
            network.isForged =
                network.isForged || DatagramHeader::Read(Packet(data + i + 2, length));
            network.Deliver(end, Packet(data + i + 2, length));
        }
    }
    for (int step = 0; step < 400 && !network.isForged && network.received < MESSAGE_COUNT; ++step)
    {
        const size_t end = step % 2;
        if (end == 0)
        {
            network.ends[0].Expire();
        }
        else
        {
            network.ends[1].Acknowledge();
        }
        network.Emit(end);
        for (const Ptr<Packet>& packet : std::exchange(network.inFlight.at(1 - end), {}))
        {
            network.Deliver(1 - end, *packet);
        }
    }
    Expect(network.isForged || network.received == MESSAGE_COUNT);
    return 0;
}

// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include "ns3/coded-edge-cipher.h"
#include "ns3/simple-net-device.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <sstream>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Bytes = std::vector<uint8_t>;

Bytes
ToBytes(const Packet& packet)
{
    Bytes bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    return bytes;
}

/// One user with x = 12345, and three servers with a share each, of which two give x.
struct RelayedSystem : WiredSystem
{
    RelayedSystem(const Wiring& wiring, bool encrypts)
        : WiredSystem({.scheme = 2,
                       .shares = 3,
                       .threshold = 2,
                       .nodes = {{{0}, {0}}, {{0}, {1}}, {{0}, {2}}}},
                      wiring,
                      {.users = 1, .rows = 1, .cols = 1, .storage = 1})
    {
        sockets->SetAttribute("Encrypt", BooleanValue(encrypts));
        helper.SetModel({{1}});
        helper.SetField(Field::PRIME_31);
        links[0].Get(0)->TraceConnectWithoutContext(
            "PhyRxEnd",
            Callback<void, Ptr<const Packet>>(
                [this](auto packet) { capture.push_back(ToBytes(*packet)); }));
    }

    /// The rounds whose x follows from the bytes that the router got from the user.
    size_t CountRecovered() const
    {
        std::map<uint32_t, std::map<uint32_t, Symbol>> shares;
        const Bytes start{MessageHeader::SHARE, 4, 0, 0, 0, 0, 0};
        for (const Bytes& bytes : capture)
        {
            for (auto at = bytes.begin();
                 bytes.end() - (at = std::search(at, bytes.end(), start.begin(), start.end())) >=
                 20;
                 ++at)
            {
                shares[at[7]][at[11]] = at[16] | at[17] << 8 | at[18] << 16 | Symbol{at[19]} << 24;
            }
        }
        return std::ranges::count_if(shares, [](const auto& round) {
            const auto a = *round.second.begin();
            const auto b = *round.second.rbegin();
            return a.first != b.first &&
                   Shamir(Field(Field::PRIME_31), 3, 2)
                           .Reconstruct({a.first, b.first}, {{a.second}, {b.second}})[0] == 12345;
        });
    }

    void Ask(uint32_t rounds)
    {
        Install();
        helper.ScheduleRounds(rounds, 0.05, {{12345}});
        helper.StopWhenDone();
        Simulator::Run();
    }

    std::vector<Bytes> capture;
};

using Exposed = OnSockets;

TEST_P(Exposed, AreExactlyTheRequestsThatARelayCanRecover)
{
    size_t exposed = 0;
    ForSeeds(8, [&](uint32_t seed) {
        const bool encrypts = seed > 6;
        RelayedSystem system(Wire(), encrypts);
        Config::SetDefault("ns3::codededge::RoundCoordinator::Timeout", TimeValue(Seconds(5)));
        system.Cut(0, 40, 120); // what is asked meanwhile never gets as far as the router
        system.Cut(1, 150);     // so that its shares are sent in vain
        system.Ask(12);
        const ExposureCounts counts = system.monitor->GetExposure();
        EXPECT_EQ(counts.requests, 12U);
        EXPECT_EQ(counts.toOneBystander, system.CountRecovered());
        EXPECT_EQ(counts.toColluders, 0U); // the router is no server
        EXPECT_EQ(counts.toOneBystander == 0, encrypts);
        EXPECT_GT(system.monitor->GetCorrectCount(), 0U);
        exposed += counts.toOneBystander;
    });
    Config::Reset();
    EXPECT_LT(exposed, 6U * 12);
}

TEST_P(Exposed, APadHidesXOnlyFromThoseWhoMissedItsRefill)
{
    RelayedSystem system(Wire(), false);
    system.helper.SetPads(1);
    system.Ask(8);
    EXPECT_GT(system.monitor->GetPadHitRate(), 0.5);
    EXPECT_EQ(system.monitor->GetExposure().toOneBystander, 8U);
}

TEST_P(Exposed, IsNeverNoneWhereADeviceCannotBeWatched)
{
    RelayedSystem system(Wire(), true);
    CreateObject<Node>()->AddDevice(CreateObject<SimpleNetDevice>());
    system.Ask(1);
    EXPECT_EQ(system.monitor->GetExposure().unseen, "ns3::SimpleNetDevice");
    std::ostringstream text;
    system.monitor->Print(text);
    EXPECT_TRUE(Contains(text.str(), "cannot be seen"));
}

CODED_EDGE_ON_BOTH_PROTOCOLS(Exposed);

TEST(Encryption, ADamagedMessageIsDroppedCountedAndSentAgain)
{
    /// Flips the last bit of every so many packets that end in a message.
    struct BitFlipper : ErrorModel
    {
        bool DoCorrupt(Ptr<Packet> packet) override
        {
            if (packet->GetSize() > 100 && ++seen % 7 == 0)
            {
                const uint8_t last = ToBytes(*packet).back() ^ 1;
                packet->RemoveAtEnd(1);
                packet->AddAtEnd(Create<Packet>(&last, 1));
            }
            return false;
        }

        void DoReset() override
        {
        }

        int seen = 0;
    };

    ForSeeds(4, [](uint32_t /* seed */) {
        RelayedSystem system({}, true);
        system.links[0].Get(1)->SetAttribute("ReceiveErrorModel",
                                             PointerValue(CreateObject<BitFlipper>()));
        system.Ask(10);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 10U);
        EXPECT_GT(system.monitor->GetOverhead().forgedMessages, 0U);
    });
}

TEST(Encryption, NoKeyAndNonceServeTwiceAndNoMessageOpensTwiceOrElsewhere)
{
    const Packet zeros(16); // sealed, they show the key stream
    std::set<Bytes> streams;
    const uint64_t first = Cipher::NewKeyring();
    for (const uint64_t keyring : {first, Cipher::NewKeyring()})
    {
        for (uint32_t i = 0; i < 8; ++i)
        {
            Cipher sender(keyring, i & 1, i >> 1 & 1, i < 4);
            Cipher receiver(keyring, i & 1, i >> 1 & 1, i >= 4);
            for (int message = 0; message < 3; ++message)
            {
                const Ptr<Packet> sealed = sender.Seal(zeros);
                EXPECT_TRUE(streams.insert(ToBytes(*sealed->CreateFragment(12, 16))).second);
                EXPECT_FALSE(sender.Open(*sealed));
                EXPECT_EQ(ToBytes(*receiver.Open(*sealed)), Bytes(16));
                EXPECT_FALSE(receiver.Open(*sealed));
            }
        }
    }
}

} // namespace

} // namespace ns3::codededge

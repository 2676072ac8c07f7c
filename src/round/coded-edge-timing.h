// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-decoding-cost.h"
#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-normalized-time.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

/// When the shares arrive. RoundTiming::GetUploadTime converts an offset to a time.
struct UploadPlan
{
    /// What has been sent since the start of the upload.
    struct Offset
    {
        double slots = 0;      ///< empty ones included
        uint32_t messages = 0; ///< of each user
    };

    Matrix<Offset> arrivals; ///< by node and share index; unused past the end of a list
    Offset end;
};

/// The duration of a seed in slots, where a share of `shareLength` symbols takes one slot.
double CountSeedSlots(const Scenario& scenario, double shareLength);

/// The size in field symbols of a value of `valueBits` bits in the plain offload. In normalized
/// units, a value takes one symbol.
double GetPlainValueSize(const Scenario& scenario, uint32_t valueBits);

/// The size and cost of the matrix of a round.
struct Workload
{
    uint32_t rows = 0;  ///< the length of the output
    uint32_t cols = 0;  ///< of the input
    double rowTime = 1; ///< in which a node multiplies one of these rows for all u users
    /// For each block, a factor on the time of its tasks; null for 1. See FindBlockCosts.
    std::shared_ptr<const std::vector<double>> blockCosts{};
    uint32_t rowsPerChannel = 1; ///< as in Scenario
    uint32_t colsPerChannel = 1;
    uint32_t inputBits = 32; ///< as in Layer
    uint32_t outputBits = 32;
    double weightCount = 0; ///< the entries of the stored matrix, if not rows x cols
    double weightBits = 32; ///< as in Layer

    /// The scenario's W.
    static Workload Of(const Scenario& scenario);
};

/// How long each step of a round takes, in normalized time.
class RoundTiming
{
  public:
    RoundTiming(const Code& code, const Scenario& scenario, Workload load, uint32_t users);
    /// For the scenario's W and all its users.
    RoundTiming(const Code& code, const Scenario& scenario);

    const Scenario& GetScenario() const
    {
        return m_scenario;
    }

    /// Null unless shares travel as seeds.
    const Code::Seeding* GetSeeding() const
    {
        return m_seeding;
    }

    bool IsSeed(uint32_t share) const
    {
        return m_seeding != nullptr && m_seeding->columns[share] != Code::Seeding::NO_SEED;
    }

    UploadPlan PlanUpload() const;

    /// The time from the start of the upload to `offset`.
    double GetUploadTime(const UploadPlan::Offset& offset) const
    {
        return m_slotTime * offset.slots + GetMessageOverhead(1) * offset.messages;
    }

    /// The overhead of one message for each of the round's users, sent by `senders` jointly.
    double GetMessageOverhead(uint32_t senders) const
    {
        return m_scenario.messageOverhead * m_users / std::min(senders, m_users);
    }

    /// The time in which `server`, which has `lists`, computes `result` for `users` users at
    /// speed 1.
    double GetTaskTime(uint32_t server,
                       const Code::Node& lists,
                       ResultId result,
                       uint32_t users) const;

    /// The time to send one result to the round's users from `senders` nodes, without overhead.
    double GetDownloadTime(uint32_t senders) const
    {
        return m_unicastTime / std::min(senders, m_users);
    }

    /// A user's time to decode what this complete decoder holds.
    double GetDecodingTime(Decoder& decoder) const;

    /// A user's time to check one result against one random vector.
    double GetCheckTime() const;

    /// A user's time to draw its masks and make the shares that are sent, if it is charged.
    /// @param hasPad whether it also draws a pad, or adds one to x
    double GetSharingTime(bool hasPad = false) const;

    /// The time to remove a pad. If sharing is not charged, it includes adding the pad to x.
    double GetPadTime() const;

    /**
     * A user's time to transmit its shares. On ideal links that is its own part of the slots,
     * unless the upload was halted earlier. On others it is the whole upload.
     * @param uploadTime from when the shares were made to the end of the upload phase
     */
    double GetSendTime(double uploadTime) const;

    /// The same for receiving `resultCount` results, in a download phase of `downloadTime`.
    double GetReceiveTime(size_t resultCount, double downloadTime) const;

  private:
    /// How many messages a user sends.
    struct UploadCounts
    {
        double shares = 0;
        double seeds = 0;
    };

    UploadCounts CountUploads() const;
    /// The time of a user's step of `operations` field operations, which reads `symbols` symbols.
    double GetFieldStepTime(double operations, double symbols, double cipherBytes) const;

    const Code* m_code;
    Workload m_load;
    Scenario m_scenario;
    Scenario m_layerScenario; ///< with the rows and cols of the workload
    double m_blockRows;
    double m_shareLength;
    uint32_t m_users;
    double m_totalUsers;
    double m_slotTime; ///< in which the round's users send one share to one node, without overhead
    double m_taskTime; ///< without padding
    double m_paddingFactor; ///< the entries of a padded block over those of an unpadded one
    double m_unicastTime;
    const Code::Seeding* m_seeding = nullptr;
    double m_expansionTime = 0; ///< of a seed, which a node expands for each task
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-timing.h"

#include "ns3/coded-edge-device.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A user's operations per symbol position: one for each mask or seed, plus those of each other
/// share that is sent.
double
CountSharingOperations(const Code& code, const RoundTiming& timing)
{
    const Code::Seeding* seeding = timing.GetSeeding();
    const SymbolMatrix& rows = seeding != nullptr ? seeding->rows : code.GetShareRows();
    std::vector<bool> isCounted(rows.GetRows());
    double operations = seeding != nullptr ? 0 : code.GetShape().masks;
    for (const Code::Node& node : code.GetNodes())
    {
        for (const uint32_t share : node.shares)
        {
            if (!isCounted[share])
            {
                isCounted[share] = true;
                const auto zeros = std::count(rows[share], rows[share] + rows.GetCols(), 0);
                operations +=
                    timing.IsSeed(share)
                        ? 1
                        : CountShareOperations(static_cast<double>(rows.GetCols() - zeros));
            }
        }
    }
    return operations;
}

} // namespace

double
CountSeedSlots(const Scenario& scenario, double shareLength)
{
    return 8.0 * Code::Seeding::SEED_BYTES / (shareLength * scenario.symbolBits);
}

double
GetPlainValueSize(const Scenario& scenario, uint32_t valueBits)
{
    return scenario.hasRealUnits ? static_cast<double>(valueBits) / scenario.symbolBits : 1;
}

Workload
Workload::Of(const Scenario& scenario)
{
    return {.rows = scenario.rows,
            .cols = scenario.cols,
            .rowsPerChannel = scenario.rowsPerChannel,
            .colsPerChannel = scenario.colsPerChannel};
}

RoundTiming::RoundTiming(const Code& code, const Scenario& scenario, Workload load, uint32_t users)
    : m_code(&code),
      m_load(std::move(load)),
      m_scenario(scenario),
      m_layerScenario(scenario),
      m_users(users),
      m_totalUsers(scenario.users)
{
    const Code::Shape& shape = code.GetShape();
    m_layerScenario.rows = m_load.rows;
    m_layerScenario.cols = m_load.cols;
    m_layerScenario.rowsPerChannel = m_load.rowsPerChannel;
    m_layerScenario.colsPerChannel = m_load.colsPerChannel;
    m_blockRows =
        static_cast<double>(m_layerScenario.CountPaddedRows(shape.dataBlocks)) / shape.dataBlocks;
    m_shareLength = m_layerScenario.GetShareLength(shape.inputParts);
    const double unpaddedRows = static_cast<double>(m_load.rows) / shape.dataBlocks;
    const double unpaddedCols = static_cast<double>(m_load.cols) / shape.inputParts;
    m_paddingFactor = (m_blockRows / unpaddedRows) * (m_shareLength / unpaddedCols);
    m_slotTime = scenario.gamma * m_shareLength * (m_users / m_totalUsers);
    m_taskTime = unpaddedRows * m_load.rowTime / shape.inputParts;
    m_unicastTime = scenario.GetDownloadGamma() * m_blockRows * (m_users / m_totalUsers);
    if (scenario.isPlain)
    {
        m_slotTime *= GetPlainValueSize(scenario, m_load.inputBits);
        m_taskTime /= scenario.fieldCost;
        m_unicastTime *= GetPlainValueSize(scenario, m_load.outputBits);
    }
    if (scenario.shareSeeds && shape.masks > 0)
    {
        m_seeding = &code.GetSeeding();
        // One operation per symbol; a node does 2 r - 1 operations per unit of time.
        m_expansionTime = m_shareLength / (2.0 * scenario.cols - 1);
    }
}

RoundTiming::RoundTiming(const Code& code, const Scenario& scenario)
    : RoundTiming(code, scenario, Workload::Of(scenario), scenario.users)
{
}

UploadPlan
RoundTiming::PlanUpload() const
{
    const std::vector<Code::Node>& nodes = m_code->GetNodes();
    const bool isTdma = m_scenario.upload == Upload::TDMA;
    size_t maxShares = 0;
    std::vector<uint32_t> holders(m_code->GetShape().shares);
    for (const Code::Node& node : nodes)
    {
        maxShares = std::max(maxShares, node.shares.size());
        for (const uint32_t share : node.shares)
        {
            ++holders[share];
        }
    }
    UploadPlan plan;
    plan.arrivals.Resize(nodes.size(), maxShares);
    std::vector<UploadPlan::Offset> sent(holders.size());
    for (size_t shareIndex = 0; shareIndex < maxShares; ++shareIndex)
    {
        for (size_t node = 0; node < nodes.size(); ++node)
        {
            if (shareIndex >= nodes[node].shares.size())
            {
                plan.end.slots += isTdma ? 1 : 0; // the unused slot stays empty
                continue;
            }
            const uint32_t share = nodes[node].shares[shareIndex];
            const double slots = IsSeed(share) ? CountSeedSlots(m_scenario, m_shareLength) : 1;
            if (isTdma || sent[share].messages == 0)
            {
                plan.end.slots += slots * (isTdma ? 1 : std::max(1.0, std::log(holders[share])));
                ++plan.end.messages;
                sent[share] = plan.end;
            }
            plan.arrivals[node][shareIndex] = sent[share];
        }
    }
    return plan;
}

double
RoundTiming::GetTaskTime(uint32_t server,
                         const Code::Node& lists,
                         ResultId result,
                         uint32_t users) const
{
    // A block cost other than 1 counts the block's multiply-adds, and so includes its padding.
    const double cost =
        m_load.blockCosts != nullptr ? (*m_load.blockCosts)[m_code->GetBlock(result)] : 1;
    const double relativeSize = cost == 1 ? m_paddingFactor : cost;
    const bool isSeed = IsSeed(m_code->GetShare(result));
    const double arithmeticTime = m_taskTime * (users / m_totalUsers) * relativeSize +
                                  (isSeed ? m_expansionTime * (users / m_totalUsers) : 0);
    const Device* device = FindServerDevice(m_scenario, server);
    if (device == nullptr)
    {
        return arithmeticTime;
    }
    const double weights =
        m_load.weightCount > 0 ? m_load.weightCount : 1.0 * m_load.rows * m_load.cols;
    const double tileCount = 1.0 * m_code->GetShape().dataBlocks * m_code->GetShape().inputParts;
    const double bytesPerWeight = CountServerWeightBytes(m_scenario, m_load.weightBits) / tileCount;
    // A share is decrypted once, so its tasks divide that time.
    const double decryptedBytes =
        m_shareLength * CountEncryptedBytes(m_scenario, m_load.inputBits) *
        static_cast<double>(lists.shares.size()) / static_cast<double>(lists.tasks.size());
    const double cipherBytes =
        (isSeed ? m_shareLength * CountSymbolBytes(m_scenario) : decryptedBytes) +
        m_blockRows * CountEncryptedBytes(m_scenario, m_load.outputBits);
    return GetServerTime(m_scenario,
                         server,
                         {.arithmeticTime = arithmeticTime,
                          .bytesRead = weights * bytesPerWeight * relativeSize,
                          .workingSet = std::max(weights, m_scenario.modelWeights) *
                                        bytesPerWeight * lists.blockCount,
                          .cipherBytes = users * cipherBytes});
}

double
RoundTiming::GetFieldStepTime(double operations, double symbols, double cipherBytes) const
{
    return GetUserTime(m_scenario,
                       {.arithmeticTime = GetOperationTime(m_scenario, operations),
                        .bytesRead = operations > 0 ? symbols * CountSymbolBytes(m_scenario) : 0,
                        .cipherBytes = cipherBytes});
}

double
RoundTiming::GetDecodingTime(Decoder& decoder) const
{
    const double symbols = m_blockRows * static_cast<double>(decoder.CountAdded());
    return GetFieldStepTime(m_code->CountOperations(decoder, m_layerScenario),
                            symbols,
                            symbols * CountEncryptedBytes(m_scenario, m_load.outputBits));
}

double
RoundTiming::GetCheckTime() const
{
    return GetFieldStepTime(2 * m_blockRows + 2 * m_shareLength, m_blockRows + m_shareLength, 0);
}

double
RoundTiming::GetSharingTime(bool hasPad) const
{
    if (m_scenario.userWork != UserWork::ALL)
    {
        return 0;
    }
    const Code::Shape& shape = m_code->GetShape();
    const double encryptedBytes =
        m_scenario.encrypts
            ? CountUploads().shares * CountEncryptedBytes(m_scenario, m_load.inputBits)
            : 0;
    return GetFieldStepTime(m_shareLength * CountSharingOperations(*m_code, *this) +
                                (hasPad ? m_layerScenario.cols : 0),
                            m_shareLength * (shape.inputParts + shape.masks),
                            m_shareLength *
                                (shape.masks * CountSymbolBytes(m_scenario) + encryptedBytes));
}

RoundTiming::UploadCounts
RoundTiming::CountUploads() const
{
    UploadCounts counts;
    for (const Code::Node& node : m_code->GetNodes())
    {
        for (const uint32_t share : node.shares)
        {
            ++(IsSeed(share) ? counts.seeds : counts.shares);
        }
    }
    return counts;
}

double
RoundTiming::GetSendTime(double uploadTime) const
{
    const double maxTime = std::max(0.0, uploadTime - m_scenario.rtt / 2);
    if (!m_scenario.hasIdealLinks)
    {
        return maxTime;
    }
    const auto [shares, seeds] = CountUploads();
    const UploadPlan::Offset sent =
        m_scenario.upload == Upload::MULTICAST
            ? PlanUpload().end
            : UploadPlan::Offset{.slots =
                                     shares + seeds * CountSeedSlots(m_scenario, m_shareLength),
                                 .messages = static_cast<uint32_t>(shares + seeds)};
    return std::min(maxTime, GetUploadTime(sent) / m_users);
}

double
RoundTiming::GetReceiveTime(size_t resultCount, double downloadTime) const
{
    return m_scenario.hasIdealLinks ? static_cast<double>(resultCount) *
                                          (GetDownloadTime(1) + GetMessageOverhead(1)) / m_users
                                    : std::max(0.0, downloadTime - m_scenario.rtt / 2);
}

double
RoundTiming::GetPadTime() const
{
    const double adding = m_scenario.userWork == UserWork::ALL ? 0 : m_layerScenario.cols;
    return GetOperationTime(m_scenario, m_layerScenario.rows + adding);
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-layer-traffic.h"

#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-stored-layer.h"
#include "ns3/coded-edge-timing.h"

#include <cstddef>
#include <cstdint>
#include <set>

namespace ns3::codededge
{

namespace
{

uint64_t
CountDownloads(const Code& code)
{
    const auto decoder = code.MakeDecoder();
    decoder->Reset();
    for (size_t turn = 0; turn < code.CountResults() && !decoder->IsComplete(); ++turn)
    {
        for (const Code::Node& node : code.GetNodes())
        {
            if (turn < node.tasks.size() && !decoder->IsComplete() &&
                !decoder->IsSettled(node.tasks[turn].result))
            {
                decoder->Add(node.tasks[turn].result);
            }
        }
    }
    return decoder->CountAdded();
}

} // namespace

LayerTraffic::LayerTraffic(const Design& design,
                           const Layer& layer,
                           const Scenario& scenario,
                           const Field& field)
{
    const Code code(design, field);
    const RoundTiming timing(code, scenario);
    const MessageCodec codec(field);
    const auto countBytes = [&](size_t length, uint32_t valueBits) -> uint64_t {
        return SendsPlainValues(scenario, field, valueBits)
                   ? MessageHeader::SIZE + length * sizeof(float)
                   : codec.GetSize(length, scenario.PacksSymbols());
    };
    const Tiling tiling =
        CutByCode(code, layer.weights.GetRows(), layer.weights.GetCols(), layer.patches);
    std::set<uint32_t> sent;
    for (const Code::Node& node : code.GetNodes())
    {
        for (const uint32_t share : node.shares)
        {
            if (sent.insert(share).second || scenario.upload == Upload::TDMA)
            {
                ++shares;
                bytesUp += timing.IsSeed(share) ? MessageHeader::SIZE + Code::Seeding::SEED_BYTES
                                                : countBytes(tiling.shareLength, layer.inputBits);
            }
        }
    }
    results = CountDownloads(code);
    bytesDown = results * countBytes(tiling.resultLength, layer.outputBits);
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-user-round.h"

#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-random.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

void
UserRound::Begin(const RoundPlan& round, uint32_t user, const double* input)
{
    if (!m_round || m_round->coding->fullCode != round.coding->fullCode ||
        &m_round->layer != &round.layer)
    {
        m_decoder = round.coding->fullCode->MakeDecoder();
        m_payloads.Resize(0, 0);
    }
    m_round = round.shared_from_this();
    m_user = user;
    m_computeTime = 0;
    m_input = input;
    m_decoder->Reset();
    m_received.assign(round.code.CountResults(), 0);
}

void
UserRound::MakeSecret(UniformRandomVariable& seeds, uint32_t system, SymbolMatrix& secret)
{
    const RoundPlan& round = *m_round;
    const Code::Shape& shape = round.code.GetShape();
    const size_t length = round.layer.shareLength;
    const auto fill =
        [prime = round.code.GetField().GetPrime()](Symbol* row, size_t count, Random& from) {
            Random generator = from; // which the row cannot alias, so that it stays in a register
            for (size_t i = 0; i < count; ++i)
            {
                row[i] = generator.DrawUniformInteger(prime);
            }
            from = generator;
        };

    // ns-3's integers are scaled 32-bit draws, too biased for masks; they only seed generators.
    // Whatever streams a script assigns, no two systems, rounds or users get the same masks.
    const auto high = static_cast<uint64_t>(seeds.GetValue(0, 0x1p32));
    const auto low = static_cast<uint64_t>(seeds.GetValue(0, 0x1p32));
    Random inputs(high, low);
    m_seedSecret = Random(high << 32 | low, system).DrawUint64();
    Random masks(m_seedSecret, uint64_t{round.number} << 32 | m_user);

    secret.Resize(shape.inputParts + shape.masks, length);
    Symbol* input = secret[0];
    std::fill_n(input, shape.inputParts * length, 0);
    if (m_input != nullptr)
    {
        m_fractionBits = round.layer.fixedPoint->EncodeInput(m_input, input);
        if (SendsFloats())
        {
            std::transform(input, input + length, input, [&](Symbol symbol) {
                return TruncateToFloat(round.code.GetField(), symbol);
            });
        }
    }
    else
    {
        // The input of a refill becomes a pad, so it is drawn like a mask.
        fill(input, round.layer.cols, round.IsBackground() ? masks : inputs);
    }
    const Code::Seeding* seeding = round.timing.GetSeeding();
    if (seeding == nullptr)
    {
        return fill(secret[shape.inputParts], shape.masks * length, masks);
    }
    std::fill_n(secret[shape.inputParts], shape.masks * length, 0);
    for (uint32_t share = 0; share < shape.shares; ++share)
    {
        if (round.timing.IsSeed(share))
        {
            ExpandSeed(GetSeed(share),
                       round.code.GetField(),
                       secret[seeding->columns[share]],
                       length);
        }
    }
}

ShareSeed
UserRound::GetSeed(uint32_t share) const
{
    return DeriveSeed({m_seedSecret, m_round->number, m_user, share});
}

bool
UserRound::IsUnscaled() const
{
    return m_input == nullptr || m_round->layer.fixedPoint->IsUnscaled(m_fractionBits);
}

bool
UserRound::SendsFloats() const
{
    return m_round->SendsValues(m_round->layer.inputBits) && !IsUnscaled();
}

void
UserRound::MakeShares(const SymbolMatrix& secret, SymbolMatrix& shares) const
{
    const Code::Seeding* seeding = m_round->timing.GetSeeding();
    if (seeding == nullptr)
    {
        return m_round->code.Share(secret, shares);
    }
    shares.Resize(seeding->rows.GetRows(), secret.GetCols());
    Multiply(m_round->code.GetField(), seeding->rows, secret, shares[0]);
}

Signalling::Packets
UserRound::WriteShares(MessageCodec& codec, const SymbolMatrix& shares) const
{
    MessageHeader header;
    header.kind = MessageHeader::SHARE;
    header.user = static_cast<uint16_t>(m_user);
    header.round = m_round->number;
    header.block = static_cast<uint16_t>(m_round->layer.index);
    header.symbols = static_cast<uint32_t>(shares.GetCols());
    const RoundTiming& timing = m_round->timing;
    const bool isPacked = timing.GetScenario().PacksSymbols();
    if (m_round->SendsValues(m_round->layer.inputBits)) // the plain offload has one share
    {
        return {codec.WriteValues(header, shares[0], SendsFloats())};
    }
    Signalling::Packets packets(m_round->code.GetShape().shares);
    for (const Code::Node& node : m_round->coding->fullCode->GetNodes())
    {
        for (const uint32_t share : node.shares)
        {
            header.share = static_cast<uint16_t>(share);
            if (!packets[share])
            {
                packets[share] = timing.IsSeed(share)
                                     ? codec.WriteSeed(header, GetSeed(share))
                                     : codec.Write(header, shares[share], isPacked);
            }
        }
    }
    return packets;
}

double
UserRound::GetDecodingTime() const
{
    return m_round->timing.GetDecodingTime(*m_decoder);
}

UserTimes
UserRound::GetUserTimes(const PhaseTimes& phases) const
{
    const RoundTiming& timing = m_round->timing;
    return {.compute = m_computeTime,
            .send = timing.GetSendTime(phases.upload - m_round->GetTimeBeforeUpload()),
            .receive = timing.GetReceiveTime(m_decoder->CountAdded(), phases.download)};
}

Symbol*
UserRound::Decode()
{
    m_decoder->Decode(m_payloads, m_decoded);
    return m_decoded[0];
}

Answer
UserRound::GetAnswer() const
{
    const StoredLayer& layer = m_round->layer;
    const bool unscaled = IsUnscaled();
    Answer answer{m_round->number, m_user, {}, {}};
    for (size_t row = 0; row < layer.rows; ++row)
    {
        const Symbol symbol = m_decoded[0][row];
        if (unscaled)
        {
            answer.integers.push_back(m_round->code.GetField().ToSigned(symbol));
        }
        answer.values.push_back(unscaled ? static_cast<double>(answer.integers.back())
                                         : layer.fixedPoint->Decode(symbol, row, m_fractionBits));
    }
    answer.errorBounds = m_input != nullptr
                             ? layer.fixedPoint->BoundErrors(m_input, m_fractionBits, answer.values)
                             : std::vector<double>(layer.rows);
    if (SendsFloats())
    {
        // Truncating x and W x each costs at most 2^-23 of |W| |x|, which is below half the prime.
        const Symbol maxSum = m_round->code.GetField().GetPrime() / 2;
        for (size_t row = 0; row < layer.rows; ++row)
        {
            answer.errorBounds[row] +=
                0x1p-22 * layer.fixedPoint->Decode(maxSum, row, m_fractionBits);
        }
    }
    return answer;
}

} // namespace ns3::codededge

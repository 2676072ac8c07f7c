// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-share-seed.h"
#include "ns3/coded-edge-signalling.h"
#include "ns3/random-variable-stream.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// One user's symbols in one round, from x to W x. UserApplication decides when each step runs.
class UserRound
{
  public:
    /// Resets all state. Without an input, random symbols are shared.
    void Begin(const RoundPlan& round, uint32_t user, const double* input);

    const std::shared_ptr<const RoundPlan>& GetRound() const
    {
        return m_round;
    }

    /// A row for each part of x, and then for each mask, or for the seeded share that replaces it.
    /// Draws twice from `seeds`.
    void MakeSecret(UniformRandomVariable& seeds, uint32_t system, SymbolMatrix& secret);

    /// Encodes `secret` into a row for each share.
    void MakeShares(const SymbolMatrix& secret, SymbolMatrix& shares) const;

    /// A packet for each share that some node of the design holds.
    Signalling::Packets WriteShares(MessageCodec& codec, const SymbolMatrix& shares) const;

    std::optional<DropReason> FindReasonToDrop(ResultId result) const
    {
        if (m_received[result] != 0)
        {
            return DropReason::DUPLICATE;
        }
        return HasEnough() || m_decoder->IsSettled(result) ? std::optional(DropReason::LATE)
                                                           : std::nullopt;
    }

    /// Whether the user no longer needs this result.
    bool IsSettled(ResultId result) const
    {
        return FindReasonToDrop(result).has_value();
    }

    /// Reads the result that the codec has open. False if a symbol is not in the field.
    bool Read(const MessageCodec& codec)
    {
        const size_t row = m_decoder->CountAdded();
        if (row == m_payloads.GetRows())
        {
            m_payloads.Resize(row + 1, m_round->layer.resultLength);
        }
        return codec.ReadSymbols(m_payloads[row]);
    }

    const Symbol* GetJustRead() const
    {
        return m_payloads[m_decoder->CountAdded()];
    }

    /// Keeps the result just read.
    void Accept(ResultId result)
    {
        m_received[result] = 1;
        m_decoder->Add(result);
    }

    bool HasEnough() const
    {
        return m_decoder->IsComplete();
    }

    /// Records a step of the user for this round.
    void AddComputeTime(double time)
    {
        m_computeTime += time;
    }

    // Once it has enough
    double GetDecodingTime() const;
    /// @param phases the user's, in this round
    UserTimes GetUserTimes(const PhaseTimes& phases) const;
    /// Returns W x, which lasts until the next round.
    Symbol* Decode();
    /// Follows Decode.
    Answer GetAnswer() const;

  private:
    ShareSeed GetSeed(uint32_t share) const;
    /// Whether the symbols of W x equal its entries. Follows MakeSecret.
    bool IsUnscaled() const;
    /// Whether x travels as 32-bit floats. Follows MakeSecret.
    bool SendsFloats() const;

    uint32_t m_user = 0;
    double m_computeTime = 0;
    std::shared_ptr<const RoundPlan> m_round;
    const double* m_input = nullptr;
    int m_fractionBits = 0;    ///< the scale of a real x, which no one else learns
    uint64_t m_seedSecret = 0; ///< from which this round's seeds are derived
    std::unique_ptr<Decoder> m_decoder;
    std::vector<uint8_t> m_received; ///< by result
    SymbolMatrix m_payloads;         ///< of the results added to the decoder
    SymbolMatrix m_decoded;          ///< W x and its padding, a data block per row
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-product-code.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

/**
 * Tracks what a growing set of results determines, and decodes their payloads once that is W x.
 * The shared queue, the evaluator and the users all use this class.
 */
class Decoder
{
  public:
    /// Result ids are in [0, results).
    explicit Decoder(uint32_t results)
        : m_known(results)
    {
    }

    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;
    virtual ~Decoder() = default;

    void Reset()
    {
        m_known.assign(m_known.size(), 0);
        m_added.clear();
        m_complete = false;
        DoReset();
    }

    /// Whether the result was added, or follows from those that were. All are, once it is complete.
    bool IsSettled(ResultId result)
    {
        return m_known[result] != 0 || (m_derivesOnDemand && DeriveAndCache(result));
    }

    /// Adds a result that is not settled.
    void Add(ResultId result)
    {
        m_added.push_back(result);
        DoAdd(result);
    }

    size_t CountAdded() const
    {
        return m_added.size();
    }

    bool IsComplete() const
    {
        return m_complete;
    }

    /// Whether this row block of W x is known to follow from the added results.
    virtual bool IsDetermined(uint32_t /* dataBlock */) const
    {
        return m_complete;
    }

    /**
     * Requires IsComplete().
     * @param payloads a row for each added result, in the order of adding; more are ignored
     * @param blocks receives a row for each data block: that block of W times x
     */
    virtual void Decode(const SymbolMatrix& payloads, SymbolMatrix& blocks) = 0;

  protected:
    virtual void DoReset() = 0;
    virtual void DoAdd(ResultId result) = 0;

    /// Tests a result that is not yet marked as known; called only with m_derivesOnDemand.
    virtual bool Derive(ResultId /* result */)
    {
        return false;
    }

    std::vector<uint8_t> m_known;
    std::vector<ResultId> m_added;
    bool m_complete = false;
    bool m_derivesOnDemand = false;

  private:
    [[gnu::noinline]] bool DeriveAndCache(ResultId result)
    {
        m_known[result] = Derive(result) ? 1 : 0;
        return m_known[result] != 0;
    }
};

// The code must outlive these decoders.

/// The paper's decoder: completes rows with k and columns with k' known results, in turn.
std::unique_ptr<Decoder> MakePeelingDecoder(const ProductCode& code);

/// Treats each result as a linear equation, and so decodes every set that determines W x.
std::unique_ptr<Decoder> MakeRankDecoder(const ProductCode& code);

} // namespace ns3::codededge

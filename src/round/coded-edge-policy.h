// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-round-view.h"

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/**
 * Decides which result a node computes next, and which is sent, from whom and when. Derive from it,
 * and give it to CodedEdgeHelper::SetPolicy or to an Evaluator.
 *
 * @code
 * struct FirstComeFirstServed : Policy
 * {
 *     Choice ChooseResult(const RoundView& round) override
 *     {
 *         return Send(round.GetWaiting().front());
 *     }
 * };
 * @endcode
 *
 * One object serves all rounds, also those that overlap. A choice that the round cannot follow,
 * such as a result that no node holds, throws an Error.
 */
class Policy
{
  public:
    /// What to do with an idle download channel. Send and WaitUntil make one.
    struct Choice
    {
        std::optional<uint32_t> result; ///< none to wait
        std::vector<uint32_t> senders;  ///< empty for all holders
        double until;                   ///< the end of the wait
    };

    virtual ~Policy() = default;

    /**
     * Called when a node is set up or has finished a task. If the task's share has not arrived, the
     * node waits for it and asks again. By default nodes work through their lists in order.
     * @return an open task of the node; RoundView::NO_TASK ends its part in the round
     */
    virtual uint32_t ChooseTask(const RoundView& round, uint32_t node);

    /// Called whenever copies were finished. True stops the upload and all nodes; by default,
    /// never.
    virtual bool ShouldHalt(const RoundView& round);

    /// Called when the download channel is idle, the round's upload is over, and a result waits.
    virtual Choice ChooseResult(const RoundView& round) = 0;

    /**
     * Whether, over sockets, users may request results before they are finished. Nodes then push
     * those, which saves a round trip, and ChooseResult selects only the others. By default, no.
     * A policy that pushes may neither wait nor halt, on any network.
     */
    virtual bool Pushes() const;

    /// Sends a waiting result from these of its holders, or from all.
    static Choice Send(uint32_t result, std::vector<uint32_t> senders = {});

    /// Sends nothing now. The policy is called again at that later time, or when copies change.
    static Choice WaitUntil(double time = std::numeric_limits<double>::infinity());
};

/// The paper's queue, of Schemes 2 and 3: the most copies first, and among equals the oldest.
class QueuePolicy : public Policy
{
  public:
    Choice ChooseResult(const RoundView& round) override;
};

/// The paper's stop rule, of Scheme 1: nothing is sent until every block has enough results.
class StopPolicy : public QueuePolicy
{
  public:
    /**
     * @param distinct the different results that each block needs, k
     * @param copies the results that each block needs when copies count too, t
     */
    StopPolicy(uint32_t distinct, uint32_t copies);

    bool ShouldHalt(const RoundView& round) override;
    Choice ChooseResult(const RoundView& round) override;

  private:
    uint32_t m_distinct;
    uint32_t m_copies;
};

/**
 * The rule of the paper's baseline. Nothing is sent until q nodes have finished all their tasks.
 * Then all nodes stop, and the finished ones send the results of which they have the most copies.
 * Results of unfinished nodes are used only if a finished node is lost.
 */
class HybridPolicy : public QueuePolicy
{
  public:
    /**
     * @param awaited the number of finished nodes to wait for, q
     * @param distinct the different results that they must hold together, k'. This takes more than
     * q nodes only where servers of a pool have the same role.
     */
    HybridPolicy(uint32_t awaited, uint32_t distinct);

    bool ShouldHalt(const RoundView& round) override;
    Choice ChooseResult(const RoundView& round) override;

  private:
    uint32_t m_awaited;
    uint32_t m_distinct;
};

/// The policy that a design names. Its queue pushes.
std::shared_ptr<Policy> MakePaperPolicy(const Design& design);

} // namespace ns3::codededge

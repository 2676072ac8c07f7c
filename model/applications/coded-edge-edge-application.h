// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-application.h"
#include "ns3/coded-edge-field.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace ns3::codededge
{

class NodeWorker;

/**
 * An edge node: receives shares, straggles, and multiplies them by its blocks of W.
 * CodedEdgeHelper::Install makes one for each node of the design.
 *
 * @code
 * Ptr<EdgeApplication> node = edge.GetEdge(2);
 * node->SetAttribute("Speed", DoubleValue(0.5));
 * Simulator::Schedule(Seconds(10), &EdgeApplication::Fail, node);
 * Simulator::Schedule(Seconds(60), &EdgeApplication::Recover, node);
 * @endcode
 */
class EdgeApplication : public CodedEdgeApplication
{
  public:
    static TypeId GetTypeId();
    EdgeApplication();
    ~EdgeApplication() override;

    /// Stops the node at once. It loses its shares, its results and all that it has not yet sent.
    void Fail();

    /// Brings a failed node back. It takes part from the next round on, or over sockets as soon as
    /// users send it their shares again.
    void Recover();

    /**
     * Changes one user's part of a result, or leaves it as it is. The step names the round, the
     * block and the share, and its index is the user.
     */
    using Corruption =
        std::function<void(const RoundStep& step, const Field& field, std::vector<Symbol>& part)>;

    /// Makes the node lie by a custom function, instead of the random error of the attribute Lies.
    void SetCorruption(Corruption corruption);

    /// Fixes the stream of the setup times. @return 1, the number of streams used
    int64_t AssignStreams(int64_t stream) CODED_EDGE_OVERRIDES_FROM_3_42;

    void Receive(const Ptr<const Packet>& packet) override;

    /// @cond INTERNAL
    /// Copies a shared SetupTime variable, or creates an exponential one if there is none.
    void InitializeSetupTime(double meanSeconds);
    void Join(uint32_t index, const SystemContext& system);

    /// Normalized. One is drawn for every round, needed or not, so that runs are paired.
    double DrawSetupTime();
    void BeginRound(const RoundPlan& round);
    /// Stops all work on the round, and frees its state.
    void EndRound(uint32_t round);
    /// After a recovery, accepts shares again in the rounds that are still open.
    void Rejoin();
    /// Whether the node is down in this round, or will never be set up.
    bool IsLost(const RoundPlan& round) const;

    NodeWorker& GetWorker() const;

    /// The packets in which a share has arrived, by the round's users; null where it has not.
    const Ptr<const Packet>* GetShares(const RoundPlan& round, uint32_t share) const;

    /// Whether the attribute Lies or a corruption is set.
    bool IsLiar() const
    {
        return m_lies || m_corruption;
    }

    /// Lets a liar change one user's part of a result. Returns whether it did.
    bool Corrupt(const RoundPlan& round, uint32_t result, uint32_t user, Symbol* part) const;
    /// @endcond

  private:
    struct Inbox;
    struct Impl;

    void DoDispose() override;
    void OnUpChanged() override;

    Ptr<RandomVariableStream> m_setupVariable;
    double m_speed = 1;
    bool m_lies = false;
    Corruption m_corruption;
    std::unique_ptr<Impl> m_impl;

    TracedCallback<const RoundStep&> m_shareReceived;
    TracedCallback<const RoundStep&> m_setupStarted;
    TracedCallback<const RoundStep&> m_setupEnded;
    TracedCallback<const RoundStep&> m_resultStarted;
    TracedCallback<const RoundStep&> m_resultFinished;
    TracedCallback<const RoundStep&> m_down;
};

} // namespace ns3::codededge

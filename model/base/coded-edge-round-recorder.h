// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-by-round.h"
#include "ns3/coded-edge-round-plan.h"
#include "ns3/traced-callback.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::codededge
{

/**
 * The one writer of RoundRecords. The other parts tell it what happens, and it splits the time into
 * phases and checks each answer against W x. Events of a closed round are ignored.
 */
class RoundRecorder
{
  public:
    using Phase = double PhaseTimes::*;

    /// The trace sources of the system's RoundCoordinator.
    struct Traces
    {
        const TracedCallback<const RoundStep&>& started;
        const TracedCallback<const RoundStep&>& resultSent;
        const TracedCallback<const RoundStep&>& halted;
        const TracedCallback<const RoundStep&>& liarCaught;
        std::function<void(const RoundRecord&)> ended;
    };

    /// The result of one user's part in a round.
    struct UserRecord
    {
        bool correct = false;
        PhaseTimes phases{};
    };

    explicit RoundRecorder(Traces traces);

    const Traces& GetTraces() const
    {
        return m_traces;
    }

    /// @param waiting the longest that one of the round's requests has waited
    void Open(const RoundPlan& plan, double waiting);
    bool IsOpen(const RoundPlan& plan) const;
    RoundRecord Close(const RoundPlan& plan);

    void RecordInput(const RoundPlan& plan, uint32_t user, const Symbol* input);
    /// Adds to the counter uploadBytes or downloadBytes.
    void RecordBytes(const RoundPlan& plan, uint64_t RoundRecord::* counter, uint64_t bytes);
    /// The setup time that Processor::GetSetupTime returned.
    void RecordSetupTime(const RoundPlan& plan, uint32_t server, double time);
    /// A user has selected one more server.
    void RecordServer(const RoundPlan& plan, uint32_t server);
    /// The whole round is in this phase from now on.
    void RecordPhase(const RoundPlan& plan, Phase phase);
    /// Over sockets: the result that completes the user's answer has arrived. Its server had the
    /// shares at the time `shared`, and had computed it at `finished`.
    void RecordCriticalPath(const RoundPlan& plan, uint32_t user, double shared, double finished);
    void RecordAnswer(const RoundPlan& plan, uint32_t user, const Symbol* answer);
    /// A round's outcome is that of the first request in it that failed.
    void RecordTermination(const RoundPlan& plan, const TerminationStatus& status);

    /// For a user that has decoded, while the round is open.
    const UserRecord& GetUserRecord(const RoundPlan& plan, uint32_t user) const;

  private:
    struct Entry
    {
        RoundRecord record;
        std::vector<UserRecord> users;
        SymbolMatrix inputs; ///< a row per user
        Phase phase = nullptr;
        double chargedUntil = 0;
        bool hasPaths = false;
        const PhaseTimes* lastPath = nullptr; ///< of the last user to decode
    };

    /// Adds the time since the last call to the current phase.
    Entry& AccumulatePhase(const RoundPlan& plan);

    Traces m_traces;
    ByRound<Entry> m_entries;
    SymbolMatrix m_expected; ///< for all users of one round at once
    uint32_t m_expectedRound = 0;
};

} // namespace ns3::codededge

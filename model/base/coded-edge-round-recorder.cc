// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-round-recorder.h"

#include "ns3/coded-edge-message.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Whether `answer` is W x, truncated to 32-bit floats. `expected` is from AnswerCheck::Expect.
bool
MatchesAsFloats(const RoundPlan& plan,
                const Symbol* input,
                const Symbol* answer,
                const Symbol* expected)
{
    const Field& field = plan.code.GetField();
    SymbolMatrix share(1, plan.layer.cols);
    std::copy_n(input, plan.layer.cols, share[0]);
    SymbolMatrix product;
    plan.layer.blocks->GetBlock(0).Apply(field, share, product);
    return plan.layer.answerCheck->Matches(product[0], expected) &&
           std::equal(
               answer,
               answer + plan.layer.rows,
               product[0],
               [&](Symbol value, Symbol exact) { return value == TruncateToFloat(field, exact); });
}

} // namespace

RoundRecorder::RoundRecorder(Traces traces)
    : m_traces(std::move(traces))
{
}

void
RoundRecorder::Open(const RoundPlan& plan, double waiting)
{
    Entry& entry = m_entries.Add(plan.number);
    entry.record = RoundRecord();
    entry.users.assign(plan.users.size(), {});
    entry.phase = &PhaseTimes::upload;
    entry.chargedUntil = 0;
    entry.hasPaths = false;
    entry.lastPath = nullptr;
    entry.inputs.Resize(plan.users.size(), plan.layer.cols);
    entry.record.round = plan.number;
    entry.record.layer = plan.layer.modelIndex;
    entry.record.pass = plan.pass;
    entry.record.userCount = static_cast<uint32_t>(plan.users.size());
    entry.record.start = plan.origin.time;
    entry.record.setupTimes = plan.setupTimes;
    entry.record.servers = plan.servers;
    entry.record.phases.waiting = waiting;
    entry.record.tau = plan.clock.GetTau();
}

bool
RoundRecorder::IsOpen(const RoundPlan& plan) const
{
    return m_entries.Find(plan.number) != nullptr;
}

void
RoundRecorder::RecordInput(const RoundPlan& plan, uint32_t user, const Symbol* input)
{
    std::copy_n(input, plan.layer.cols, m_entries.At(plan.number).inputs[plan.FindUser(user)]);
}

void
RoundRecorder::RecordBytes(const RoundPlan& plan, uint64_t RoundRecord::* counter, uint64_t bytes)
{
    if (Entry* entry = m_entries.Find(plan.number))
    {
        entry->record.*counter += bytes;
    }
}

void
RoundRecorder::RecordSetupTime(const RoundPlan& plan, uint32_t server, double time)
{
    if (Entry* entry = m_entries.Find(plan.number))
    {
        entry->record.setupTimes[server] = time;
    }
}

void
RoundRecorder::RecordServer(const RoundPlan& plan, uint32_t server)
{
    std::vector<uint32_t>& servers = m_entries.At(plan.number).record.servers;
    servers.insert(std::ranges::lower_bound(servers, server), server);
}

RoundRecorder::Entry&
RoundRecorder::AccumulatePhase(const RoundPlan& plan)
{
    Entry& entry = m_entries.At(plan.number);
    const double now = std::max(plan.GetTime(), entry.chargedUntil);
    entry.record.phases.*entry.phase += now - std::exchange(entry.chargedUntil, now);
    return entry;
}

void
RoundRecorder::RecordPhase(const RoundPlan& plan, Phase phase)
{
    AccumulatePhase(plan).phase = phase;
}

void
RoundRecorder::RecordCriticalPath(const RoundPlan& plan,
                                  uint32_t user,
                                  double shared,
                                  double finished)
{
    Entry& entry = m_entries.At(plan.number);
    entry.hasPaths = true;
    entry.users[plan.FindUser(user)].phases = {0,
                                               shared,
                                               finished - shared,
                                               plan.GetTime() - finished};
}

void
RoundRecorder::RecordAnswer(const RoundPlan& plan, uint32_t user, const Symbol* answer)
{
    Entry& entry = AccumulatePhase(plan);
    if (std::exchange(m_expectedRound, plan.number) != plan.number)
    {
        plan.layer.answerCheck->Expect(entry.inputs, m_expected);
    }
    const size_t userIndex = plan.FindUser(user);
    const Symbol* expected = m_expected[userIndex];
    entry.users[userIndex].correct =
        plan.layer.answerCheck->Matches(answer, expected) ||
        (plan.SendsValues(plan.layer.outputBits) &&
         MatchesAsFloats(plan, entry.inputs[userIndex], answer, expected));
    PhaseTimes& phases = entry.users[userIndex].phases;
    if (!entry.hasPaths)
    {
        phases = entry.record.phases;
        return;
    }
    phases.decoding =
        std::max(0.0, entry.chargedUntil - phases.upload - phases.computation - phases.download);
    entry.lastPath = &phases;
}

const RoundRecorder::UserRecord&
RoundRecorder::GetUserRecord(const RoundPlan& plan, uint32_t user) const
{
    return m_entries.Find(plan.number)->users[plan.FindUser(user)];
}

void
RoundRecorder::RecordTermination(const RoundPlan& plan, const TerminationStatus& status)
{
    RoundRecord& record = m_entries.At(plan.number).record;
    if (record.outcome == RoundOutcome::COMPLETED)
    {
        record.outcome = status.outcome;
        record.cause = status.cause;
    }
    else if (constexpr size_t LONG = 300; record.cause.size() < LONG &&
                                          status.outcome != RoundOutcome::COMPLETED &&
                                          !record.cause.contains(status.cause))
    {
        record.cause += "; " + status.cause;
    }
}

RoundRecord
RoundRecorder::Close(const RoundPlan& plan)
{
    Entry& entry = AccumulatePhase(plan);
    RoundRecord record = std::move(entry.record);
    const bool completed = record.outcome == RoundOutcome::COMPLETED;
    const double waiting = record.phases.waiting;
    if (completed && entry.lastPath != nullptr)
    {
        record.phases = *entry.lastPath;
        record.phases.waiting = waiting;
    }
    record.latency = completed ? waiting + entry.chargedUntil : INFINITE_TIME;
    record.correct =
        completed && std::ranges::all_of(entry.users, [](auto& user) { return user.correct; });
    m_entries.Remove(plan.number);
    return record;
}

} // namespace ns3::codededge

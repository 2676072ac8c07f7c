// SPDX-License-Identifier: GPL-2.0-only

#include "coded-edge-real-round.h"

#include "coded-edge-real-link.h"

#include "ns3/coded-edge-answer-check.h"
#include "ns3/coded-edge-calibration.h"
#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-coded-model.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-share-seed.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Answers each share with the results of the node's tasks, and sends each as soon as it is done.
void
ServeShares(const Connection& user,
            const Code& code,
            const Code::Node& node,
            const SymbolMatrix& weights)
{
    const CodedModel model(code.GetField(), code.GetBlockRows(), 1, weights);
    SymbolMatrix share(1, weights.GetCols());
    SymbolMatrix result;
    while (true)
    {
        user.Receive(code.GetField(), {share[0], share.GetCols()});
        for (const Code::Task& task : node.tasks)
        {
            model.GetBlock(code.GetBlock(task.result)).Apply(code.GetField(), share, result);
            user.Send(code.GetField(), result.GetEntries());
        }
    }
}

/// The user's side of a round.
class RealUser
{
  public:
    RealUser(const RealWorkload& workload,
             const Code& code,
             const std::deque<ServerProcess>& servers,
             Random& random)
        : m_slowdown(workload.userSlowdown),
          m_code(code),
          m_servers(servers),
          m_decoder(code.MakeDecoder()),
          m_secret(DrawUniform(code.GetField(), 1 + code.GetShape().masks, workload.cols, random)),
          m_payloads(code.CountResults(), workload.rows / code.GetShape().dataBlocks)
    {
    }

    const Symbol* GetInput() const
    {
        return m_secret[0];
    }

    /// @return W x
    const std::vector<Symbol>& RunRound()
    {
        const Field& field = m_code.GetField();
        for (uint32_t i = 0; i < m_slowdown; ++i)
        {
            ExpandSeed(DeriveSeed({++m_seedCount}),
                       field,
                       m_secret[1],
                       m_code.GetShape().masks * m_secret.GetCols());
            m_code.Share(m_secret, m_shares);
        }
        const std::vector<Code::Node>& nodes = m_code.GetNodes();
        for (size_t node = 0; node < nodes.size(); ++node)
        {
            m_servers[node].GetConnection().Send(
                field,
                {m_shares[nodes[node].shares[0]], m_shares.GetCols()});
        }
        m_decoder->Reset();
        for (size_t task = 0; task < nodes[0].tasks.size(); ++task)
        {
            for (size_t node = 0; node < nodes.size(); ++node)
            {
                m_servers[node].GetConnection().Receive(
                    field,
                    {m_payloads[m_decoder->CountAdded()], m_payloads.GetCols()});
                m_decoder->Add(nodes[node].tasks[task].result);
            }
        }
        for (uint32_t i = 0; i < m_slowdown; ++i)
        {
            m_decoder->Decode(m_payloads, m_answer);
        }
        return m_answer.GetEntries();
    }

  private:
    uint32_t m_slowdown;
    const Code& m_code;
    const std::deque<ServerProcess>& m_servers;
    std::unique_ptr<Decoder> m_decoder;
    uint64_t m_seedCount = 0;
    SymbolMatrix m_secret; ///< x, and then the masks
    SymbolMatrix m_shares;
    SymbolMatrix m_payloads;
    SymbolMatrix m_answer;
};

} // namespace

double
MeasureOffloadSeconds(const RealWorkload& workload)
{
    const Field field(workload.prime);
    const Code code(workload.design, field);
    Random random(1);
    const SymbolMatrix weights = DrawUniform(field, workload.rows, workload.cols, random);
    std::deque<ServerProcess> servers;
    for (const Code::Node& node : code.GetNodes())
    {
        servers.emplace_back(servers.size(), [&](const Connection& user) {
            ServeShares(user, code, node, weights);
        });
    }
    RealUser user(workload, code, servers, random);
    std::vector<std::vector<Symbol>> answers;
    const double seconds = MeasureMedianSeconds([&] { answers.push_back(user.RunRound()); });

    for (uint32_t row = 0; row < workload.rows; ++row)
    {
        const Symbol expected = field.Dot(weights[row], user.GetInput(), workload.cols);
        for (const std::vector<Symbol>& answer : answers)
        {
            Require(answer[row] == expected,
                    "a real round gave {} in row {}, expected {}",
                    answer[row],
                    row,
                    expected);
        }
    }
    return seconds;
}

double
MeasureLocalSeconds(const RealWorkload& workload)
{
    FloatProduct multiply(workload.rows, workload.cols);
    return MeasureMedianSeconds([&] {
        for (uint32_t i = 0; i < workload.userSlowdown; ++i)
        {
            multiply();
        }
    });
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-policy.h"

#include <memory>
#include <vector>

namespace ns3::codededge
{

struct Layer;

/**
 * The latency that the ns-3 model gives one round on the ideal network, without packets or
 * payloads, and so about a hundred times as fast.
 *
 * @code
 * Evaluator evaluator(MakePaperDesign(), Scenario());
 * double latency = evaluator.GetLatency({0, 0, 0, 500, 500, 500, 9000, 9000, 9000});
 * @endcode
 */
class Evaluator
{
  public:
    /**
     * Privacy and storage are not checked here; see Design::Check.
     * @param design the codes, and who holds what
     * @param scenario sizes and rates
     * @param policy replaces the one that the design's scheme names
     * @throws Error if the design is malformed or the scenario out of range
     */
    Evaluator(const Design& design,
              const Scenario& scenario,
              std::shared_ptr<Policy> policy = nullptr);

    /// The same in another field than Design::GetDefaultField(), for coefficients made for it.
    Evaluator(const Design& design,
              const Scenario& scenario,
              const Field& field,
              std::shared_ptr<Policy> policy = nullptr);

    Evaluator(Evaluator&&) noexcept;
    Evaluator& operator=(Evaluator&&) noexcept;
    ~Evaluator();

    /**
     * @param speeds one per node, as the attribute EdgeApplication::Speed; all are 1 otherwise
     * @throws Error unless there is a positive speed for each node
     */
    void SetSpeeds(const std::vector<double>& speeds);

    /**
     * @param setupTimes one normalized time per node; infinity for a dead node
     * @return the normalized latency, or infinity if the round cannot finish
     * @throws Error unless there is a time of at least 0 for each node
     */
    double GetLatency(const std::vector<double>& setupTimes);

    /// @internal Charges the tasks of `layer`, one of whose outputs takes a node `rowTime`.
    void SetLayer(const Layer& layer, double rowTime);

  private:
    class Impl;
    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codededge

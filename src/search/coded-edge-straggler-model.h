// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-normalized-time.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

struct Layer;

/// The setup times and speeds that a search designs for: by default equal, and exponential.
class StragglerModel
{
  public:
    StragglerModel() = default;

    /**
     * @param trace measured setup times in seconds: no column, one for all nodes, or one for each.
     * An infinite time is a lost probe: that node does not answer in that round
     * @param speeds none, or one for each node
     */
    StragglerModel(std::vector<std::vector<double>> trace, std::vector<double> speeds);

    /**
     * A copy for one layer of a model. `layer` must outlive it.
     * @param rowTime in which a node of speed 1 computes one of its outputs
     */
    StragglerModel ForLayer(const Layer& layer, double rowTime) const;

    /**
     * A copy for ranking designs, with two differences in Draw.
     *
     * A lost probe gets a large finite setup time. A mean then stays finite, and is dominated by
     * the probability that a round cannot complete.
     *
     * The samples of a seed are a randomly shifted Sobol sequence. A difference of means then needs
     * about a sixth as many, but the samples are not independent and so give no confidence
     * interval.
     */
    StragglerModel ForRanking() const;

    /**
     * Whether a search may use `design` for the layer. Normalized units do not charge padding, so
     * there it may add at most 2% to the channels, unless the storage allows no fewer blocks.
     */
    bool Allows(const Design& design, const Scenario& scenario) const;

    bool IsExponential() const
    {
        return !m_trace;
    }

    /// Whether nodes differ. Every design must then have an entry for each, if only an idle one.
    bool IsUnequal() const
    {
        return m_nodes > 0;
    }

    /// The number of nodes of a design on `nodes` nodes, after AssignToNodes.
    uint32_t CountAssignedNodes(uint32_t nodes) const
    {
        return IsUnequal() ? m_nodes : nodes;
    }

    /// The mean, normalized, if the nodes are equal and exponential; otherwise NO_ESTIMATE.
    double GetCommonSetupTime(const Scenario& scenario) const;

    double GetTopSpeed() const;

    /// Assigns a design with too few nodes to the fastest ones, and leaves the others idle.
    Design AssignToNodes(Design design, const Scenario& scenario) const;

    Evaluator MakeEvaluator(const Design& design, const Scenario& scenario) const;

    /**
     * Fills in one sample of normalized setup times. A node's time depends on no other node's.
     * @param stretch multiplies the mean of exponential times
     */
    void Draw(const Scenario& scenario,
              uint64_t seed,
              uint64_t sample,
              std::vector<double>& times,
              double stretch = 1) const;

  private:
    std::shared_ptr<const std::vector<std::vector<double>>> m_trace;
    std::vector<double> m_meanSeconds; ///< of each column
    bool m_isForRanking = false;
    std::vector<double> m_speeds;
    const Layer* m_layer = nullptr;
    double m_rowTime = 1;
    uint32_t m_nodes = 0; ///< 0 if they are equal
};

} // namespace ns3::codededge

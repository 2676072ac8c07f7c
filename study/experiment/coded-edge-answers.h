// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-simulation.h"

#include <cstddef>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// Collects one answer of each user in a run, for --output and the report's `roundingError`.
class AnswerCollector
{
  public:
    /// Construct it before the helper takes W or the model from `setup`.
    /// @throws Error if W x overflows a double
    explicit AnswerCollector(const RunSetup& setup);

    /// For the helper's Schedule functions. It is empty if no answer is needed.
    AnswerCallback MakeAnswerCallback();

    void OnRequestEnded();

    /// Checks the run's answers, and sets its failure, output, rounding error and warnings.
    void Finish(RunResult& result, RunDescription& description);

  private:
    /// The largest error of the answers, over their largest output.
    double GetRelativeError() const;
    /// The CSV text of --output: one user's outputs per row, with all digits.
    std::string FormatAsCsv() const;
    /// The .npz file of --output, with an array for each output of the model.
    std::string FormatAsNpz() const;

    const Settings& m_settings;
    RealMatrix m_products; ///< W x in floating point, a row per input; no columns for a model
    std::vector<bool> m_isIntegerOutput;
    std::vector<NamedTensor> m_outputTensors;
    std::vector<Answer> m_latestAnswers;
    std::vector<Answer> m_answers; ///< as of when every user first had one
    size_t m_answeredUserCount = 0;
};

} // namespace ns3::codededge

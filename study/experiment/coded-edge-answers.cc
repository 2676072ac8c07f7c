// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-answers.h"

#include "ns3/coded-edge-model-rounding.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <numeric>
#include <string>
#include <vector>

namespace ns3::codededge
{

AnswerCollector::AnswerCollector(const RunSetup& setup)
    : m_settings(setup.settings),
      m_products(setup.payload.inputs.GetRows(), setup.payload.model.GetRows()),
      m_latestAnswers(setup.scenario.users)
{
    const Payload& payload = setup.payload;
    if (payload.layered)
    {
        m_isIntegerOutput = payload.layered->isIntegerOutput;
        m_outputTensors = payload.layered->outputTensors;
    }
    const RealMatrix& weights = payload.model;
    for (size_t row = 0; row < weights.GetRows(); ++row)
    {
        for (size_t user = 0; user < m_products.GetRows(); ++user)
        {
            m_products[user][row] =
                std::inner_product(weights[row], weights[row + 1], payload.inputs[user], 0.0);
            Require(std::isfinite(m_products[user][row]),
                    "row {} of --matrix times row {} of --inputs is too large for a double; scale "
                    "the data down",
                    row + 1,
                    user + 1);
        }
    }
}

AnswerCallback
AnswerCollector::MakeAnswerCallback()
{
    if (!m_settings.IsSpecified("output") && m_products.GetRows() == 0)
    {
        return {};
    }
    return [this](const Answer& answer) {
        m_answeredUserCount += m_latestAnswers[answer.user].values.empty() ? 1 : 0;
        m_latestAnswers[answer.user] = answer;
    };
}

void
AnswerCollector::OnRequestEnded()
{
    if (m_answers.empty() && m_answeredUserCount == m_latestAnswers.size())
    {
        m_answers = m_latestAnswers;
    }
}

void
AnswerCollector::Finish(RunResult& result, RunDescription& description)
{
    const RunStats::Totals& requests = result.stats.requests.totals;
    const uint64_t wrongCount = requests.completed - requests.correct;
    // With --verify=false, a wrong answer is expected, and is no fault of the simulator.
    if (wrongCount > 0 && m_settings.GetNumber("verify") != 0)
    {
        result.failure = FormatCount(wrongCount, "request") + " gave a wrong result";
        return;
    }
    if (m_answers.empty())
    {
        if (m_settings.IsSpecified("output"))
        {
            description.warnings.push_back(
                std::format("not every user got an answer, so {} was not written",
                            m_settings.GetPath("output")));
        }
        return;
    }
    if (wrongCount == 0 && m_products.GetRows() > 0)
    {
        description.roundingError = GetRelativeError();
    }
    if (wrongCount > 0 && m_settings.IsSpecified("output"))
    {
        description.warnings.push_back(std::format("with --verify=false, {} may hold wrong answers",
                                                   m_settings.GetPath("output")));
    }
    if (m_settings.IsSpecified("generate") && !WritesNpz(m_settings))
    {
        for (Answer& answer : m_answers) // the tokens, without their logits
        {
            answer.values.resize(*m_settings.GetCount("generate"));
        }
    }
    if (m_settings.IsSpecified("output"))
    {
        result.output = WritesNpz(m_settings) ? FormatAsNpz() : FormatAsCsv();
    }
}

double
AnswerCollector::GetRelativeError() const
{
    ErrorSummary summary;
    for (const Answer& answer : m_answers)
    {
        if (m_products.GetCols() == 0) // a model's error bounds are measured errors
        {
            AddOutputErrors(summary, answer.values, answer.errorBounds, m_isIntegerOutput);
        }
        for (size_t row = 0; row < m_products.GetCols(); ++row)
        {
            const double value = answer.values[row];
            const double expected = m_products[answer.user][row];
            summary.Add(std::max(std::abs(value), std::abs(expected)), std::abs(value - expected));
        }
    }
    return summary.GetRelativeError();
}

std::string
AnswerCollector::FormatAsCsv() const
{
    std::string text;
    for (const Answer& answer : m_answers)
    {
        for (size_t row = 0; row < answer.values.size(); ++row)
        {
            text += answer.integers.empty() ? FormatExact(answer.values[row])
                                            : std::to_string(answer.integers[row]);
            text += row + 1 < answer.values.size() ? ',' : '\n';
        }
    }
    return text;
}

std::string
AnswerCollector::FormatAsNpz() const
{
    RealMatrix rows(m_answers.size(), m_answers.front().values.size());
    for (size_t user = 0; user < m_answers.size(); ++user)
    {
        std::ranges::copy(m_answers[user].values, rows[user]);
    }
    return FormatNpz(rows, m_outputTensors);
}

} // namespace ns3::codededge

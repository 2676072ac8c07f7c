// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-reading.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <functional>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

Reading::Result
Reading::Resolve(const std::function<Result(Reading&)>& read)
{
    std::vector<std::pair<Reading, Result>> valid;
    std::vector<std::string> errors;
    Reading reading;
    do
    {
        try
        {
            Result result = read(reading);
            valid.emplace_back(reading, std::move(result));
        }
        catch (const Error& error)
        {
            errors.emplace_back(error.what());
        }
    } while (reading.Advance());
    if (valid.empty())
    {
        throw Error(errors.front());
    }

    const auto selected = std::ranges::find_if(valid, [](const auto& entry) {
        return entry.first.m_confirmationMessage.empty();
    });
    Require(selected != valid.end(), "{}", valid.front().first.m_confirmationMessage);
    for (const auto& [other, result] : valid)
    {
        if (result != selected->second)
        {
            selected->first.RequireSameChoices(other);
        }
    }
    std::cerr << selected->first.m_diagnostics;
    return std::move(selected->second);
}

bool
Reading::Choose(const Ambiguity& ambiguity)
{
    if (m_nextChoice == m_choices.size())
    {
        m_choices.emplace_back(ambiguity, false);
    }
    return m_choices[m_nextChoice++].second;
}

void
Reading::RequireConfirmation(const std::string& message)
{
    m_confirmationMessage = message;
}

void
Reading::AddDiagnostic(const std::string& line)
{
    m_diagnostics += line + "\n";
}

bool
Reading::Advance()
{
    m_nextChoice = 0;
    m_confirmationMessage.clear();
    m_diagnostics.clear();
    while (!m_choices.empty() && m_choices.back().second)
    {
        m_choices.pop_back();
    }
    if (!m_choices.empty())
    {
        m_choices.back().second = true;
    }
    return !m_choices.empty();
}

void
Reading::RequireSameChoices(const Reading& other) const
{
    for (const auto& [ambiguity, choice] : m_choices)
    {
        for (const auto& [otherAmbiguity, otherChoice] : other.m_choices)
        {
            const bool differs =
                ambiguity.message == otherAmbiguity.message && choice != otherChoice;
            Require(!differs || ambiguity.hasDefault, "{}", ambiguity.message);
        }
    }
}

} // namespace ns3::codededge

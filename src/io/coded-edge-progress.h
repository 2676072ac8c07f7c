// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <chrono>
#include <string>

namespace ns3::codededge
{

/// A line on standard error with the part done and the time left, if that is a terminal.
class ProgressLine
{
  public:
    explicit ProgressLine(std::string label);
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    /// For a process that does only a part of the work: no line shows from now on.
    static void Hide();

    void Update(double fractionDone);

    /// Makes room for other output, until the next update.
    void Erase();

  private:
    using Clock = std::chrono::steady_clock;

    std::string m_label;
    bool m_onTerminal;
    bool m_shown = false;
    Clock::time_point m_start = Clock::now();
    Clock::time_point m_lastShown = m_start;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-progress.h"

#include "ns3/coded-edge-text.h"

#include <chrono>
#include <format>
#include <iostream>
#include <string>
#include <unistd.h>
#include <utility>

namespace ns3::codededge
{

namespace
{

bool g_isProgressHidden = false;

} // namespace

void
ProgressLine::Hide()
{
    g_isProgressHidden = true;
}

ProgressLine::ProgressLine(std::string label)
    : m_label(std::move(label)),
      m_onTerminal(!g_isProgressHidden && isatty(STDERR_FILENO) != 0)
{
}

ProgressLine::~ProgressLine()
{
    Erase();
}

void
ProgressLine::Update(double fractionDone)
{
    if (!m_onTerminal || fractionDone <= 0 ||
        Clock::now() - m_lastShown < std::chrono::milliseconds(500))
    {
        return;
    }
    m_lastShown = Clock::now();
    m_shown = true;
    const double left =
        std::chrono::duration<double>(m_lastShown - m_start).count() * (1 / fractionDone - 1);
    std::cerr << std::format("\r\033[K{}: {:.0f}%, about {} left",
                             m_label,
                             100 * fractionDone,
                             left < 100 ? std::format("{:.0f} s", left)
                                        : std::format("{:.0f} min", left / 60));
}

void
ProgressLine::Erase()
{
    if (m_shown)
    {
        std::cerr << "\r\033[K";
    }
    m_shown = false;
}

} // namespace ns3::codededge

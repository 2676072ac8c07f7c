// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-experiment.h"

#include "ns3/coded-edge-report.h"
#include "ns3/coded-edge-run-setup.h"
#include "ns3/coded-edge-runner.h"
#include "ns3/coded-edge-setting-checks.h"
#include "ns3/coded-edge-text.h"

#include <utility>

namespace ns3::codededge
{

Experiment::Experiment(Settings settings, ScriptHooks hooks)
    : m_settings(std::move(settings)),
      m_hooks(std::move(hooks))
{
    for (const char* name : {"compare", "plot", "cdf", "shard", "merge", "describe"})
    {
        Require(!m_settings.IsSpecified(name),
                "the setting {} needs a Study instead of an Experiment",
                name);
    }
    const RunSetup checked(m_settings);
}

Report
Experiment::Run() const
{
    CheckFileSettings(m_settings);
    const RunResult result = RunExperiment(m_settings, m_hooks);
    Require(result.failure.empty(), "{}", result.failure);
    return Report(
        FormatReport(MakeRunReport(result.description, result.stats), ReportFormat::JSON));
}

} // namespace ns3::codededge

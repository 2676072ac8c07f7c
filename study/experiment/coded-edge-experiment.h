// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-report-document.h"
#include "ns3/coded-edge-settings.h"

#include <functional>

namespace ns3::codededge
{

/// Functions of a script that change the system which the settings describe. Each gets the
/// helper, and the settings of the current point. They are called once for each run.
struct ScriptHooks
{
    /// The type of both functions.
    using Function = std::function<void(CodedEdgeHelper& edge, const Settings& settings)>;

    Function beforeInstall{}; ///< such as to call SetPolicy or SetSelector
    Function afterInstall{};  ///< such as to set attributes, or to connect trace sources
};

/**
 * One simulation, or several independent runs of it, exactly as `run` does it.
 *
 * @code
 * Settings settings{{"arrivalRate", "0.2"}, {"runs", "8"}};
 * Report report = Experiment(settings).Run();
 * report.Print(std::cout);
 * @endcode
 *
 * A single run happens in this process, so no node may exist yet. With `runs` above 1 each run has
 * a child process, where the hooks cannot change the script's variables. Use a Study for lists,
 * ranges and comparisons.
 */
class Experiment
{
  public:
    /// @throws Error if a setting is swept, conflicts with another, or has no effect
    explicit Experiment(Settings settings, ScriptHooks hooks = {});

    /// Simulates, and writes the files that settings such as `records` name.
    /// @throws Error if a file is invalid, or if an answer is wrong although no node lies
    Report Run() const;

  private:
    Settings m_settings;
    ScriptHooks m_hooks;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-scenario.h"
#include "ns3/coded-edge-settings.h"

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * A strict front end for ns3::CommandLine, which by itself reads 9x as 9 and -1 as 4294967295.
 * Help, --RngRun and ns-3's attributes work as usual. The help shows each variable's current value
 * as its default.
 *
 * @code
 * uint32_t rounds = 100;
 * Options options("mine", "What it does.");
 * options.AddCount("rounds", "rounds to run", rounds, 1, 10000);
 * options.Parse(argc, argv);
 * @endcode
 */
class Options
{
  public:
    /// Takes an option's text, and throws an Error that describes the accepted values.
    using Parser = std::function<void(const std::string& text)>;

    Options(std::string program, std::string usage);

    /// A later option of the same name replaces an earlier one.
    void Add(const std::string& name,
             const std::string& help,
             const std::string& shownDefault,
             Parser parser);
    void AddCount(const std::string& name,
                  const std::string& help,
                  uint32_t& value,
                  uint32_t min,
                  uint32_t max);
    void AddReal(const std::string& name,
                 const std::string& help,
                 double& value,
                 double min,
                 double max);
    void AddChoice(const std::string& name,
                   const std::string& help,
                   std::string& value,
                   const std::vector<std::string>& choices);
    /// An empty path shows as "none", and "none" gives an empty path.
    void AddFile(const std::string& name, const std::string& help, std::string& path);
    /// An option for each member of the scenario.
    void AddScenario(Scenario& scenario);

    /// All options of a program. Parse updates `settings` from the file of --scenario, and then
    /// from the command line.
    void AddSettings(Settings& settings, Program program = Program::RUN);

    /**
     * Reads the arguments. From here on, an uncaught exception or a fatal error in ns-3 ends the
     * program with its message and exit status 1, instead of a signal.
     * @return the ns-3 attributes that the arguments set, by name
     */
    std::map<std::string, std::string> Parse(int argc, char** argv) const;

  private:
    struct Option
    {
        std::string name;
        std::string help;
        std::string shownDefault;
        Parser parser; ///< empty for a setting
    };

    void UpdateSettings(Settings commandLine) const;
    void AnswerQueries(const std::vector<std::string>& queries) const;

    std::string m_programName;
    std::string m_usage;
    std::vector<Option> m_options;
    Settings* m_settings = nullptr;
    Program m_program = Program::RUN;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The program whose settings are meant. Study and Experiment take those of RUN, and Search those
/// of OPTIMIZE.
enum class Program : uint8_t
{
    RUN,
    OPTIMIZE
};

/**
 * The description of an experiment: the options of `run` or `optimize` by name, with values as on
 * the command line. ns-3's attributes and global values, such as RngRun, are settings too.
 *
 * A list such as "0.2,0.5" or a range such as "0:2:0.5" makes a setting an axis of a sweep. A
 * setting that is absent, or that has the default which `--help` shows, is not specified.
 *
 * @code
 * Settings settings{{"network", "wifi"}, {"arrivalRate", "0.2,0.5,1"}};
 * settings.Set("users", 3);
 * @endcode
 */
class Settings
{
  public:
    /// One name with its value.
    struct Entry
    {
        std::string name;
        std::string text;
        bool isFromCommandLine = false;  ///< then it takes precedence over a scenario file
        bool isFromScenarioFile = false; ///< then it is dropped if an override ends its effect
    };

    Settings() = default;
    /// @throws Error as Set does
    Settings(std::initializer_list<Entry> entries);

    /**
     * @param path a scenario file, a JSON report, or a design or plan that `optimize` saved
     * @param program the other program's settings are ignored
     * @return the settings, with paths resolved against the file's directory
     * @throws Error that names the file and the key
     */
    static Settings Load(const std::string& path, Program program = Program::RUN);

    /// @throws Error if the name is unknown or the value is invalid
    void Set(const std::string& name, const std::string& text);
    /// The same for a number.
    void Set(const std::string& name, double value);
    /// Restores the default.
    void Erase(const std::string& name);

    /// Takes all entries of `overrides`, and drops those of its own that conflict with them.
    void Update(const Settings& overrides);

    /// Whether the setting has a value other than its default.
    bool IsSpecified(const std::string& name) const;
    /// The value, or else the default.
    std::string GetText(const std::string& name) const;
    /// The value in its base unit, with 1 and 0 for a switch. It is empty for `auto` and `none`.
    std::optional<double> GetNumber(const std::string& name) const;
    /// The same for an integer.
    std::optional<uint32_t> GetCount(const std::string& name) const;
    /// The elements of a setting such as `speeds`.
    std::vector<double> GetNumbers(const std::string& name) const;
    /// The value of a setting that names a file; empty if it is not specified.
    std::string GetPath(const std::string& name) const;

    /// The specified settings, in the order in which they were set.
    std::vector<Entry> ListSpecified() const;

    /// @cond INTERNAL
    /// As Set, with the entry's origin.
    void Add(Entry entry);

    /// Includes entries that repeat a default.
    const std::vector<Entry>& GetEntries() const
    {
        return m_entries;
    }

    /// @endcond

  private:
    std::vector<Entry> m_entries;
};

/**
 * Adds a numeric setting of the script's own, which can then be swept like any other. Call it
 * before Options::AddSettings.
 *
 * @param name the option's name
 * @param defaultValue its default
 * @param help its line in `--help`
 * @throws Error if the name is taken
 */
void RegisterSetting(const std::string& name, double defaultValue, const std::string& help);

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-scenario.h"
#include "ns3/coded-edge-settings.h"
#include "ns3/coded-edge-value-list.h"

#include <cmath>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ns3::codededge
{

/// How the text of a setting is parsed.
struct ValueType
{
    enum class Kind : uint8_t
    {
        SCALAR,     ///< one value; a list or a range of them is a sweep
        SWITCH,     ///< a scalar that is true or false
        LIST,       ///< elements that are separated by commas, which are no sweep
        INPUT_FILE, ///< a path; in a scenario file it is relative to that file
        FILE_LIST,  ///< such paths, separated by commas
        OUTPUT_FILE ///< a path that is written, which no scenario file may name
    };

    Kind kind = Kind::SCALAR;
    /// Parses one value or element. A choice gives its index. @throws Error if it is invalid
    std::function<double(const std::string&)> parse{};
    std::function<std::vector<std::string>()> listChoices{}; ///< for the help, if it has choices
    bool (*isName)(const std::string&){}; ///< whether a value is a built-in name, and no path
};

ValueType MakeCountType(uint64_t min, uint64_t max);
/// A count from 1, or "all" for UINT32_MAX.
ValueType MakeLimitType(uint32_t max);
ValueType MakeRealType(double min = -HUGE_VAL, double max = HUGE_VAL);
ValueType MakePositiveType(double (*parse)(const std::string&));
/// @param choices separated by spaces
ValueType MakeChoiceType(const std::string& choices);
ValueType MakeListType(ValueType element);
ValueType MakeSwitchType();

/// One row of the table of settings. Parsing, help, scenario files, sweeps and the check for
/// settings without effect all follow from the rows.
struct SettingRow
{
    enum class Scope : uint8_t
    {
        RUN,
        OPTIMIZE,
        SHARED, ///< both programs, with one meaning
        EACH    ///< both, but it does not carry over from one's output to the other
    };

    enum class Role : uint8_t
    {
        SYSTEM,      ///< it can change the latency of a design
        MEASUREMENT, ///< it changes only how that latency is sampled or judged
        OUTPUT       ///< it changes no result, and is neither swept nor stored
    };

    /// A condition under which a setting has an effect.
    struct Precondition
    {
        std::function<bool(const Settings&)> holds{};
        std::string reason{}; ///< why there is no effect otherwise
    };

    /// The member that the setting is copied to, if any.
    using Target = std::variant<std::monostate,
                                uint32_t Scenario::*,
                                double Scenario::*,
                                std::optional<double> Scenario::*,
                                bool Scenario::*,
                                DecodingCost Scenario::*,
                                UserWork Scenario::*,
                                Upload Scenario::*,
                                std::optional<double> Rates::*>;

    std::string name;
    std::string defaultText = "auto"; ///< `auto` if it depends on other settings or on a file
    ValueType type;
    std::string help;
    Scope scope = Scope::SHARED;
    Role role = Role::SYSTEM;
    Target target{};
    Precondition precondition{};
    std::string excludes{};  ///< settings that cannot be combined with it, separated by spaces
    std::string attribute{}; ///< an attribute that it sets, and that must not be set directly

    bool AppliesTo(Program program) const;
    bool IsFile() const;
    bool IsScenarioMember() const;
    /// Whether `text` equals the default.
    bool IsDefault(const std::string& text) const;
    /// Applies `convert` to each path in the value of a setting that names files.
    /// @param isList whether commas separate paths, as they always do in a FILE_LIST
    std::string ConvertPaths(const std::string& text,
                             const std::function<std::string(const std::string&)>& convert,
                             bool isList = false) const;
    /// The help, followed by the choices.
    std::string FormatHelp() const;

    /// Copies a value to the target. @throws Error if the scenario is then out of range
    void Assign(const std::string& text, Scenario& scenario, Rates& rates) const;
    /// The target's value as text. The row must be a scenario member.
    std::string FormatMember(const Scenario& scenario) const;
};

/// All rows, in the order of the help. A deque keeps references valid when a script adds one.
std::deque<SettingRow>& GetSettingRows();

/// Null for an unknown name and for ns-3's options.
const SettingRow* FindSettingRow(const std::string& name);

/// The role of any setting, ns-3's options included.
SettingRow::Role GetSettingRole(const std::string& name);

/// Whether the row of `name` lists `other` as a setting that it cannot be combined with.
bool Excludes(const std::string& name, const std::string& other);

/// The values of a setting whose text is a list or a range; empty if it is one value.
std::optional<ValueList> ParseSweep(const std::string& name, const std::string& text);

} // namespace ns3::codededge

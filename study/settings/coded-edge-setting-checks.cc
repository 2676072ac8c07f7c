// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-setting-checks.h"

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <filesystem>
#include <format>
#include <map>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A form in which two texts that mean the same are equal.
std::string
CanonicalizeValue(const SettingRow& row, const Settings& settings)
{
    std::string text = settings.GetText(row.name);
    if (!settings.IsSpecified(row.name))
    {
        if (!row.IsScenarioMember())
        {
            return "";
        }
        text = row.FormatMember(Scenario());
    }
    if (row.IsFile())
    {
        return row.ConvertPaths(text, [](const std::string& path) {
            std::error_code error;
            return std::filesystem::weakly_canonical(path, error).string();
        });
    }
    const bool isNumber = row.type.kind != ValueType::Kind::LIST && text != "auto";
    return isNumber ? FormatExact(row.type.parse(text)) : text;
}

} // namespace

std::map<std::string, std::string>
FindIneffectiveSettings(const Settings& settings)
{
    std::map<std::string, std::string> messages;
    for (const Settings::Entry& entry : settings.ListSpecified())
    {
        const SettingRow* row = FindSettingRow(entry.name);
        if (row != nullptr && row->precondition.holds && !row->precondition.holds(settings))
        {
            messages[row->name] =
                std::format("--{} would have no effect: {}", row->name, row->precondition.reason);
        }
    }
    return messages;
}

Settings
MarkEffectiveSettings(const Settings& file)
{
    Settings firstPoint;
    for (const Settings::Entry& entry : file.GetEntries())
    {
        const std::optional<ValueList> sweep = ParseSweep(entry.name, entry.text);
        firstPoint.Set(entry.name, sweep ? sweep->texts.front() : entry.text);
    }
    const auto ineffective = FindIneffectiveSettings(firstPoint);
    Settings marked;
    for (Settings::Entry entry : file.GetEntries())
    {
        entry.isFromScenarioFile = !ineffective.contains(entry.name);
        marked.Add(std::move(entry));
    }
    return marked;
}

void
CheckSettings(const Settings& settings, Program program)
{
    for (const Settings::Entry& entry : settings.ListSpecified())
    {
        const std::string& name = entry.name;
        Require(!ParseSweep(name, entry.text),
                "--{} has several values, which only a Study or a Search can sweep",
                name);
        const auto replacement = std::ranges::find(GetSettingRows(), name, &SettingRow::attribute);
        if (replacement != GetSettingRows().end())
        {
            throw Error(std::format("use --{} in place of {}", replacement->name, name));
        }
        const SettingRow* row = FindSettingRow(name);
        if (row == nullptr)
        {
            continue;
        }
        Require(row->AppliesTo(program),
                "--{} is a setting of {}",
                name,
                program == Program::RUN ? "optimize" : "run");
        for (const Settings::Entry& other : settings.ListSpecified())
        {
            Require(!Excludes(name, other.name),
                    "--{} and --{} cannot be given together",
                    name,
                    other.name);
        }
    }
    if (const auto messages = FindIneffectiveSettings(settings); !messages.empty())
    {
        throw Error(messages.begin()->second);
    }
}

std::vector<std::string>
ListInputFiles(const Settings& settings)
{
    std::vector<std::string> paths;
    for (const Settings::Entry& entry : settings.ListSpecified())
    {
        const SettingRow* row = FindSettingRow(entry.name);
        if (row == nullptr || !row->IsFile() || row->type.kind == ValueType::Kind::OUTPUT_FILE)
        {
            continue;
        }
        const bool isList =
            row->type.kind == ValueType::Kind::FILE_LIST || ParseSweep(entry.name, entry.text);
        for (const std::string& path :
             isList ? SplitString(entry.text, ',') : std::vector{entry.text})
        {
            paths.push_back(GetDataFilePath(path));
        }
    }
    return paths;
}

void
CheckFileSettings(const Settings& settings)
{
    std::vector<std::string> outputs;
    for (const SettingRow& row : GetSettingRows())
    {
        if (row.type.kind == ValueType::Kind::OUTPUT_FILE && row.name != "pcap") // that is a prefix
        {
            outputs.push_back(settings.GetPath(row.name));
        }
    }
    RequireSeparateFiles(ListInputFiles(settings), outputs);
}

std::vector<std::string>
ListDifferingSettings(const Settings& first, const Settings& second)
{
    std::vector<std::string> names;
    for (const SettingRow& row : GetSettingRows())
    {
        if (row.scope == SettingRow::Scope::SHARED && row.role == SettingRow::Role::SYSTEM &&
            CanonicalizeValue(row, first) != CanonicalizeValue(row, second))
        {
            names.push_back(row.name);
        }
    }
    return names;
}

} // namespace ns3::codededge

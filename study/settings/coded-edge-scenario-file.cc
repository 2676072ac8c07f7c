// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-scenario-file.h"

#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"
#include "ns3/rng-seed-manager.h"

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

namespace fs = std::filesystem;

/// A JSON value as it would be written on the command line. An array is a list.
std::string
ToArgumentText(const Json& value, const SettingRow* row)
{
    if (value.is_array())
    {
        std::vector<std::string> elements;
        for (const Json& element : value)
        {
            Require(!element.is_array(), "expected a list of values, and not of lists");
            elements.push_back(ToArgumentText(element, row));
        }
        Require(!elements.empty(), "the list is empty");
        return JoinStrings(elements, ",");
    }
    if (value.is_null() && row != nullptr)
    {
        return row->defaultText;
    }
    Require(value.is_string() || row == nullptr || !row->IsFile(),
            "expected a file name in quotes");
    Require(!value.is_object() && !value.is_null(), "expected a number, a string or a list");
    return value.is_string() ? value.get<std::string>() : value.dump();
}

/// @param isOtherProgramsOutput whether the other program wrote the file
void
AddFileEntry(Settings& settings,
             const std::string& name,
             const Json& value,
             const fs::path& directory,
             Program program,
             bool isOtherProgramsOutput)
{
    const SettingRow* row = FindSettingRow(name);
    std::string text = ToArgumentText(value, row);
    if (row != nullptr && row->IsFile())
    {
        Require(row->IsDefault(text) ||
                    (row->type.kind != ValueType::Kind::OUTPUT_FILE && name != "scenario"),
                "a scenario file can name neither a file to be written nor another scenario file");
        const auto resolve = [&](const std::string& path) {
            return path.empty() ? path : (directory / path).string();
        };
        const bool isList =
            value.is_array() || ParseSweep(name, row->ConvertPaths(text, resolve, true));
        text = row->ConvertPaths(text, resolve, isList);
    }
    settings.Add({.name = name, .text = text});
    const bool isIgnored =
        row != nullptr ? !row->AppliesTo(program) ||
                             (isOtherProgramsOutput && row->scope == SettingRow::Scope::EACH)
                       : program == Program::OPTIMIZE && name.contains("::");
    if (isIgnored)
    {
        settings.Erase(name);
    }
}

} // namespace

Json
ReadJsonObject(const std::string& path)
{
    Json file = ReadJsonFile(path);
    Require(file.is_object(), "{}: expected a JSON object", path);
    return file;
}

bool
IsDesignFile(const Json& file)
{
    return file.contains("version") && !file.contains("scenario");
}

Settings
Settings::Load(const std::string& path, Program program)
{
    const Json file = ReadJsonObject(path);
    const bool isOutput = file.contains("version");
    if (isOutput)
    {
        RequireKnownVersion(file, path, PLAN_VERSION);
        Require(!file.contains(SCRIPT_CANDIDATE_KEY),
                "{}: a function of a script configured this run, so only that script can repeat it",
                path);
        Require(file.value("settings", Json()).is_object(),
                "{}: has no \"settings\"; {}",
                path,
                IsDesignFile(file) ? "give it as --design" : "reports have them since version 1.1");
    }
    const bool isFromOptimize = IsDesignFile(file) || file.contains("search");
    const bool isOtherProgramsOutput = isOutput && isFromOptimize != (program == Program::OPTIMIZE);
    const fs::path directory = fs::path(path).parent_path();
    Settings settings;
    for (const auto& item : (isOutput ? file["settings"] : file).items())
    {
        CallWithErrorContext(path + ": key " + QuoteString(item.key()), [&] {
            AddFileEntry(settings,
                         item.key(),
                         item.value(),
                         directory,
                         program,
                         isOtherProgramsOutput);
        });
    }
    if (isFromOptimize && program == Program::RUN)
    {
        settings.Set("design", path);
    }
    return settings;
}

Json
ToJson(const Settings& settings)
{
    std::map<std::string, Json> values{{"RngSeed", RngSeedManager::GetSeed()},
                                       {"RngRun", RngSeedManager::GetRun()}};
    for (const Settings::Entry& entry : settings.ListSpecified())
    {
        const std::string& name = entry.name;
        const std::string& text = entry.text;
        const SettingRow* row = FindSettingRow(name);
        if (row != nullptr && row->role == SettingRow::Role::OUTPUT)
        {
            continue;
        }
        if (row != nullptr && row->IsFile())
        {
            values[name] = row->ConvertPaths(text, [](const std::string& path) {
                return fs::absolute(path).string();
            });
        }
        else if (row != nullptr && row->type.kind == ValueType::Kind::SWITCH)
        {
            values[name] = ToSwitch(text);
        }
        else if (const auto count = ParseCount(text))
        {
            values[name] = *count;
        }
        else
        {
            values[name] = ParseReal(text) ? Json(*ParseReal(text)) : Json(text);
        }
    }
    return values;
}

Json
MakePathsRelative(Json settings, const std::string& path)
{
    const auto makeRelative = [&](const fs::path& file) {
        // The file's own name must not be resolved: a model may be a link into a cache.
        return (fs::proximate(file.parent_path(), fs::absolute(path).parent_path()) /
                file.filename())
            .lexically_normal()
            .string();
    };
    for (auto& item : settings.items())
    {
        if (const SettingRow* row = FindSettingRow(item.key()); row != nullptr && row->IsFile())
        {
            item.value() = row->ConvertPaths(item.value(), makeRelative);
        }
    }
    return settings;
}

} // namespace ns3::codededge

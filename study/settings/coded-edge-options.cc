// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-options.h"

#include "ns3/coded-edge-diagnostics.h"
#include "ns3/coded-edge-ns3-options.h"
#include "ns3/coded-edge-setting-checks.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"
#include "ns3/command-line.h"
#include "ns3/type-id.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Whether the argument asks ns3::CommandLine for information.
bool
IsQuery(const std::string& name, const std::string& value)
{
    TypeId type;
    Require(name != "PrintAttributes" || TypeId::LookupByNameFailSafe(value, &type),
            "there is no such type; --PrintTypeIds lists them");
    return std::ranges::contains(SplitString("h help version PrintHelp PrintVersion PrintGlobals "
                                             "PrintGroups PrintGroup PrintTypeIds PrintAttributes",
                                             ' '),
                                 name);
}

/// A repeated --merge adds files. For any other setting, the last value counts.
void
AddArgument(Settings& commandLine, const std::string& name, const std::string& value)
{
    const bool isAppended = name == "merge" && commandLine.IsSpecified(name);
    commandLine.Add({.name = name,
                     .text = isAppended ? commandLine.GetText(name) + "," + value : value,
                     .isFromCommandLine = true});
}

} // namespace

Options::Options(std::string program, std::string usage)
    : m_programName(std::move(program)),
      m_usage(std::move(usage))
{
}

void
Options::Add(const std::string& name,
             const std::string& help,
             const std::string& shownDefault,
             Parser parser)
{
    const auto existing = std::ranges::find(m_options, name, &Option::name);
    Option& option = existing == m_options.end() ? m_options.emplace_back() : *existing;
    option = {.name = name,
              .help = help,
              .shownDefault = shownDefault,
              .parser = std::move(parser)};
}

void
Options::AddCount(const std::string& name,
                  const std::string& help,
                  uint32_t& value,
                  uint32_t min,
                  uint32_t max)
{
    Add(name, help, std::to_string(value), [&value, min, max](const std::string& text) {
        value = static_cast<uint32_t>(ToCount(text, min, max));
    });
}

void
Options::AddReal(const std::string& name,
                 const std::string& help,
                 double& value,
                 double min,
                 double max)
{
    Add(name, help, FormatExact(value), [&value, min, max](const std::string& text) {
        value = ToReal(text, min, max);
    });
}

void
Options::AddChoice(const std::string& name,
                   const std::string& help,
                   std::string& value,
                   const std::vector<std::string>& choices)
{
    Add(name,
        help + ": " + JoinStrings(choices, ", "),
        value,
        [&value, choices](const std::string& text) {
            value = choices[ToChoiceIndex(text, choices)];
        });
}

void
Options::AddFile(const std::string& name, const std::string& help, std::string& path)
{
    Add(name, help, path.empty() ? "none" : path, [&path](const std::string& text) {
        Require(!text.empty(), "expected a file name");
        path = IsNone(text) ? "" : text;
    });
}

void
Options::AddScenario(Scenario& scenario)
{
    for (const SettingRow& row : GetSettingRows())
    {
        if (!row.IsScenarioMember())
        {
            continue;
        }
        // What the help says of `auto` concerns settings that a Scenario lacks.
        const std::string help = row.name == "deadline"
                                     ? "normalized latency past which a round is late"
                                     : row.help.substr(0, row.help.find("; auto"));
        Add(row.name,
            help + row.FormatHelp().substr(row.help.size()),
            row.FormatMember(scenario),
            [&scenario, &row](const std::string& text) {
                Rates rates;
                row.Assign(text, scenario, rates);
                Require(!rates.deadline, "expected a normalized time, without a unit");
            });
    }
}

void
Options::AddSettings(Settings& settings, Program program)
{
    m_settings = &settings;
    m_program = program;
    for (const SettingRow& row : GetSettingRows())
    {
        if (row.AppliesTo(program))
        {
            Add(row.name, row.FormatHelp(), settings.GetText(row.name), nullptr);
        }
    }
}

std::map<std::string, std::string>
Options::Parse(int argc, char** argv) const
{
    SetProgramName(m_programName);
    InstallTerminateHandler();
    Settings commandLine;
    Ns3Options ns3Options;
    std::vector<std::string> queries{m_programName};
    for (const std::string argument : std::span(argv, argc).subspan(1))
    {
        const size_t start = argument.find_first_not_of('-');
        Require(start == 1 || start == 2,
                "{}: options are written --name=value",
                QuoteString(argument));
        const size_t equals = argument.find('=');
        const std::string name = argument.substr(start, equals - start);
        const std::string value = equals == std::string::npos ? "" : argument.substr(equals + 1);
        const auto option = std::ranges::find(m_options, name, &Option::name);
        CallWithErrorContext(QuoteString(argument), [&] {
            if (option != m_options.end() && option->parser)
            {
                option->parser(value);
            }
            else if (IsQuery(name, value))
            {
                queries.push_back(name == "h" ? "--help" : argument);
            }
            else if (m_settings != nullptr)
            {
                Require(option != m_options.end() || FindSettingRow(name) == nullptr,
                        "there is no such option here; it belongs to {}",
                        m_program == Program::RUN ? "optimize" : "run");
                AddArgument(commandLine, name, value);
            }
            else
            {
                ValidateNs3Option(name, value);
            }
            if (IsNs3Option(name) && (m_settings == nullptr || !ParseSweep(name, value)))
            {
                ns3Options[name] = value;
            }
        });
    }
    // ns-3's options come last, so that they win over any default that a parser sets.
    for (const auto& [name, value] : ns3Options)
    {
        SetNs3Option(name, value);
    }
    AnswerQueries(queries);
    if (m_settings != nullptr)
    {
        UpdateSettings(std::move(commandLine));
    }
    std::erase_if(ns3Options, [](const auto& option) { return !option.first.contains("::"); });
    return ns3Options;
}

void
Options::UpdateSettings(Settings commandLine) const
{
    // A campaign manager passes every option. The defaults among those must not override a file.
    const std::vector<Settings::Entry> entries = commandLine.GetEntries();
    const bool hasEveryOption = std::ranges::all_of(m_options, [&](const Option& option) {
        return option.parser || std::ranges::contains(entries, option.name, &Settings::Entry::name);
    });
    for (const Settings::Entry& entry : entries)
    {
        if (hasEveryOption && !commandLine.IsSpecified(entry.name))
        {
            commandLine.Erase(entry.name);
        }
    }
    if (commandLine.IsSpecified("scenario"))
    {
        m_settings->Update(
            MarkEffectiveSettings(Settings::Load(commandLine.GetText("scenario"), m_program)));
    }
    m_settings->Update(commandLine);
}

/// Prints the answer and ends the program, if there is a query.
void
Options::AnswerQueries(const std::vector<std::string>& queries) const
{
    if (std::ranges::any_of(queries, [](const std::string& query) {
            return query.ends_with("-version") || query.ends_with("-PrintVersion");
        }))
    {
        std::cout << "coded-edge " CODED_EDGE_VERSION "\nns-3: ";
    }
    CommandLine commandLine(m_programName + ".cc");
    commandLine.Usage(m_usage);
    std::vector<Option> options = m_options;
    for (Option& option : options)
    {
        commandLine.AddValue(option.name, option.help, option.shownDefault);
    }
    commandLine.Parse(queries);
}

} // namespace ns3::codededge

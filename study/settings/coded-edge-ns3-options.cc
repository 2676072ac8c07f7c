// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-ns3-options.h"

#include "ns3/coded-edge-class-names.h"
#include "ns3/coded-edge-diagnostics.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"
#include "ns3/config.h"
#include "ns3/global-value.h"
#include "ns3/string.h"
#include "ns3/type-id.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <format>
#include <iostream>
#include <new>
#include <optional>
#include <sstream>
#include <string>

namespace ns3::codededge
{

namespace
{

/// The message for the value that ns-3 is parsing, in case it aborts on it.
std::string g_abortMessage;

void
MuteStandardError(bool isMuted)
{
    std::cerr.clear(isMuted ? std::ios::failbit : std::ios::goodbit);
    std::clog.clear(std::cerr.rdstate());
}

[[noreturn]] void
ExitWithMessage()
{
    MuteStandardError(false);
    try
    {
        if (const std::exception_ptr error = std::current_exception())
        {
            std::rethrow_exception(error);
        }
        PrintDiagnostic(g_abortMessage.empty() ? "ns-3 stopped with the error above"
                                               : g_abortMessage);
    }
    catch (const std::bad_alloc&)
    {
        PrintDiagnostic("out of memory; use fewer users, rows, cols or nodes");
    }
    catch (const std::exception& error)
    {
        PrintDiagnostic(error.what());
    }
    std::fflush(nullptr);
    std::_Exit(1);
}

/// An attribute's default, or a global value.
struct Ns3Option
{
    std::string description; ///< the attribute's type, or the global value's help
    Ptr<const AttributeChecker> checker;
    Ptr<const AttributeValue> value;
};

std::optional<Ns3Option>
FindNs3Option(const std::string& name)
{
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        if ((*global)->GetName() == name)
        {
            const Ptr<AttributeValue> value = (*global)->GetChecker()->Create();
            (*global)->GetValue(*value);
            return Ns3Option{.description = (*global)->GetHelp(),
                             .checker = (*global)->GetChecker(),
                             .value = value};
        }
    }
    const auto attribute = FindAttribute(name);
    if (!attribute)
    {
        return std::nullopt;
    }
    const AttributeChecker& checker = *attribute->information.checker;
    return Ns3Option{.description = checker.HasUnderlyingTypeInformation()
                                        ? checker.GetUnderlyingTypeInformation()
                                        : checker.GetValueTypeName(),
                     .checker = attribute->information.checker,
                     .value = attribute->information.initialValue};
}

/// ns-3 wraps a negative count around, and ignores what it cannot parse of a time or an integer.
/// It aborts on what it cannot parse of a real number.
bool
WouldBeMisread(const std::string& description, const std::string& text)
{
    if (description.starts_with("Time"))
    {
        return !ParseReal(text.substr(0, text.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1));
    }
    if (double real = 0; description.starts_with("double"))
    {
        return !(std::istringstream(text) >> real).eof();
    }
    return description.starts_with("uint") &&
           text.find_first_not_of("0123456789") != std::string::npos;
}

} // namespace

bool
IsNs3Option(const std::string& name)
{
    return FindNs3Option(name).has_value();
}

void
ValidateNs3Option(const std::string& name, const std::string& text)
{
    const ScopedNs3Options trial({{name, text}});
}

void
SetNs3Option(const std::string& name, const std::string& text)
{
    constexpr uint64_t MAX_SEED = 4294944442; // of MRG32k3a
    const std::optional<Ns3Option> option = FindNs3Option(name);
    Require(option.has_value(), "there is no such option; --help lists them");
    std::string value = text;
    if (name == "RngRun" || name == "RngSeed")
    {
        value = std::to_string(name == "RngRun" ? ToCount(text, 0, INT64_MAX)
                                                : ToCount(text, 1, MAX_SEED));
    }
    const std::string message =
        std::format("ns-3 does not accept this value ({})", option->description);
    Require(!value.empty() && !WouldBeMisread(option->description, value), "{}", message);
    RequireFitClass(name, value, true);
    g_abortMessage = QuoteString("--" + name + "=" + text) + ": " + message;
    MuteStandardError(true); // ns-3's own message would name only its source file
    const bool isSet = Config::SetGlobalFailSafe(name, StringValue(value)) ||
                       Config::SetDefaultFailSafe(name, StringValue(value));
    MuteStandardError(false);
    g_abortMessage.clear();
    Require(isSet, "{}", message);
}

void
InstallTerminateHandler()
{
    std::set_terminate(ExitWithMessage);
}

ScopedNs3Options::ScopedNs3Options(const Ns3Options& options)
{
    for (const auto& [name, text] : options)
    {
        const std::optional<Ns3Option> previous = FindNs3Option(name);
        SetNs3Option(name, text);
        m_previousValues[name] = previous->value;
    }
}

ScopedNs3Options::~ScopedNs3Options()
{
    for (const auto& [name, value] : m_previousValues)
    {
        // Config::SetDefault would turn a factory string into one object that all instances share.
        if (auto attribute = FindAttribute(name))
        {
            attribute->type.SetAttributeInitialValue(attribute->index, value);
        }
        else
        {
            Config::SetGlobal(name, *value);
        }
    }
}

} // namespace ns3::codededge

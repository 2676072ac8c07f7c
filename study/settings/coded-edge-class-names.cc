// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-class-names.h"

#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The classes that an attribute may name.
struct ClassChoice
{
    bool Allows(TypeId type) const
    {
        return (!needsConstructor || type.HasConstructor()) &&
               std::ranges::any_of(bases, [&](const TypeId& base) {
                   return type == bases.front() || type.IsChildOf(base);
               });
    }

    std::vector<TypeId> bases;    ///< none if the attribute names no class
    bool needsConstructor = true; ///< a socket factory is only looked up, and needs no constructor
};

/// Most attributes take any class with the same root as their default.
ClassChoice
FindClassChoice(const std::string& name)
{
    // The TypeId of TcpCubic claims to be a socket.
    static const std::map<std::string, std::vector<const char*>> exceptions{
        {"SchedulerType", {"ns3::Scheduler"}},
        {"SimulatorImplementationType", {"ns3::SimulatorImpl"}},
        {"ns3::TcpL4Protocol::SocketType", {"ns3::TcpCongestionOps", "ns3::TcpSocketBase"}},
        {"ns3::LteHelper::FadingModel", {"ns3::SpectrumPropagationLossModel"}},
        {"ns3::LteHelper::PathlossModel",
         {"ns3::PropagationLossModel", "ns3::SpectrumPropagationLossModel"}}};
    TypeId type;
    if (const auto exception = exceptions.find(name); exception != exceptions.end())
    {
        ClassChoice choice;
        for (const char* base : exception->second)
        {
            if (TypeId::LookupByNameFailSafe(base, &type))
            {
                choice.bases.push_back(type);
            }
        }
        return choice;
    }
    const std::optional<AttributeEntry> entry = FindAttribute(name);
    if (!entry)
    {
        return {};
    }
    const TypeId::AttributeInformation& attribute = entry->information;
    if (const auto pointer = DynamicCast<const PointerChecker>(attribute.checker))
    {
        return {{pointer->GetPointeeTypeId()}};
    }
    if (DynamicCast<const ObjectFactoryChecker>(attribute.checker))
    {
        return {{Object::GetTypeId()}};
    }
    const auto text = DynamicCast<const StringValue>(attribute.originalInitialValue);
    const auto given = DynamicCast<const TypeIdValue>(attribute.originalInitialValue);
    type = given ? given->Get() : TypeId();
    if (type.GetUid() == 0 && !(text && TypeId::LookupByNameFailSafe(text->Get(), &type)))
    {
        return {};
    }
    const bool needsConstructor = type.HasConstructor();
    while (type.GetParent().IsChildOf(Object::GetTypeId()))
    {
        type = type.GetParent();
    }
    return {{type}, needsConstructor};
}

std::string
SuggestClass(const std::string& given, const ClassChoice& choice)
{
    std::pair<size_t, std::string> nearest{SIZE_MAX, ""};
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        if (const TypeId type = TypeId::GetRegistered(i);
            choice.Allows(type) && (choice.needsConstructor || type != choice.bases.front()))
        {
            nearest = std::min(nearest, {CountEdits(given, type.GetName()), type.GetName()});
        }
    }
    return nearest.second.empty() ? "" : "; the nearest name that fits is " + nearest.second;
}

} // namespace

std::optional<AttributeEntry>
FindAttribute(const std::string& name)
{
    const size_t split = name.rfind("::");
    TypeId type;
    if (split == std::string::npos || !TypeId::LookupByNameFailSafe(name.substr(0, split), &type))
    {
        return std::nullopt;
    }
    for (; type.HasParent(); type = type.GetParent())
    {
        for (size_t index = 0; index < type.GetAttributeN(); ++index)
        {
            if (type.GetAttribute(index).name == name.substr(split + 2))
            {
                return AttributeEntry{.type = type,
                                      .index = index,
                                      .information = type.GetAttribute(index)};
            }
        }
    }
    return std::nullopt;
}

void
RequireFitClass(const std::string& name, const std::string& value, bool trustsScriptClasses)
{
    const ClassChoice choice = FindClassChoice(name);
    if (choice.bases.empty())
    {
        return;
    }
    const std::string given = value.substr(0, value.find('['));
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(given, &type))
    {
        throw Error(
            std::format("there is no class {}{}", QuoteString(given), SuggestClass(given, choice)));
    }
    const bool isTrusted = trustsScriptClasses && type.HasConstructor() &&
                           type.GetGroupName().empty() && type.GetParent() == Object::GetTypeId();
    if (!choice.Allows(type) && !isTrusted)
    {
        const bool isAbstract = ClassChoice{choice.bases, false}.Allows(type);
        throw Error(std::format("{}{}{}",
                                given,
                                isAbstract ? " is abstract"
                                           : " is no kind of " + choice.bases.front().GetName(),
                                SuggestClass(given, choice)));
    }
    if (given == value)
    {
        return;
    }
    // As in Class[Name=value|Name=value], whose values may be classes again.
    const std::string settings =
        value.substr(given.size() + 1, value.rfind(']') - given.size() - 1);
    for (const std::string& setting : SplitString(settings, '|'))
    {
        const size_t equals = setting.find('=');
        RequireFitClass(given + "::" + setting.substr(0, equals),
                        setting.substr(equals + 1),
                        trustsScriptClasses);
    }
}

} // namespace ns3::codededge

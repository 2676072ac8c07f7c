// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-attribute-check.h"

#include "ns3/coded-edge-class-names.h"
#include "ns3/coded-edge-diagnostics.h"
#include "ns3/coded-edge-ns3-options.h"
#include "ns3/coded-edge-processes.h"
#include "ns3/coded-edge-text.h"
#include "ns3/config.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/string.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <format>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

bool
IsReadable(const TypeId::AttributeInformation& attribute)
{
    return (attribute.flags & TypeId::ATTR_GET) != 0 && attribute.accessor->HasGetter() &&
           attribute.supportLevel == TypeId::SupportLevel::SUPPORTED;
}

void
AddReferencedObjects(const Ptr<Object>& object, std::vector<Ptr<Object>>& list)
{
    for (auto others = object->GetAggregateIterator(); others.HasNext();)
    {
        list.push_back(ConstCast<Object>(others.Next()));
    }
    for (TypeId type = object->GetInstanceTypeId(); type.HasParent(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const TypeId::AttributeInformation attribute = type.GetAttribute(i);
            const AttributeChecker* checker = PeekPointer(attribute.checker);
            if (PointerValue one; IsReadable(attribute) &&
                                  dynamic_cast<const PointerChecker*>(checker) != nullptr &&
                                  attribute.accessor->Get(PeekPointer(object), one))
            {
                list.push_back(one.GetObject());
            }
            if (ObjectPtrContainerValue many;
                IsReadable(attribute) &&
                dynamic_cast<const ObjectPtrContainerChecker*>(checker) != nullptr &&
                attribute.accessor->Get(PeekPointer(object), many))
            {
                std::for_each(many.Begin(), many.End(), [&](auto& e) { list.push_back(e.second); });
            }
        }
    }
}

std::set<Ptr<Object>>
FindAllObjects(std::vector<Ptr<Object>> unvisited)
{
    for (size_t i = 0; i < Config::GetRootNamespaceObjectN(); ++i)
    {
        unvisited.push_back(Config::GetRootNamespaceObject(i));
    }
    std::set<Ptr<Object>> objects;
    while (!unvisited.empty())
    {
        const Ptr<Object> object = unvisited.back();
        unvisited.pop_back();
        if (object && objects.insert(object).second)
        {
            AddReferencedObjects(object, unvisited);
        }
    }
    return objects;
}

/// An attribute that cannot be read back, or holds an object, counts as having the value.
bool
HasValue(const Object& object,
         const TypeId::AttributeInformation& attribute,
         const std::string& text)
{
    const Ptr<const AttributeChecker>& checker = attribute.checker;
    const Ptr<AttributeValue> held = checker->Create();
    return !IsReadable(attribute) || DynamicCast<const PointerChecker>(checker) ||
           (attribute.accessor->Get(&object, *held) &&
            held->SerializeToString(checker) ==
                checker->CreateValidValue(StringValue(text))->SerializeToString(checker));
}

/// ns-3 hides many objects from its attributes, so not finding one of a class proves little.
bool
IsCertainlyUnused(TypeId type, const std::set<Ptr<Object>>& objects)
{
    const auto isOfClass = [&](const char* start) { return type.GetName().starts_with(start); };
    const auto isAny = [&](const auto& test) {
        return std::any_of(objects.begin(), objects.end(), [&](const Ptr<Object>& object) {
            return test(object->GetInstanceTypeId());
        });
    };
    if (isOfClass("ns3::Tcp"))
    {
        return !isAny([](const TypeId& other) { return other.GetName() == "ns3::TcpSocketBase"; });
    }
    // These modules work only through devices, protocols and applications, which nodes list.
    const std::set<std::string> onNodes{"Applications",
                                        "Bridge",
                                        "Csma",
                                        "Internet",
                                        "Lte",
                                        "PointToPoint",
                                        "TrafficControl",
                                        "Wifi"};
    const std::string group = isOfClass("ns3::Lte") ? "Lte" : type.GetGroupName();
    return isOfClass("ns3::codededge::") ||
           (onNodes.contains(group) &&
            !isAny([&](const TypeId& other) { return other.GetGroupName() == group; }));
}

void
AddEnvironmentAttributes(Attributes& attributes)
{
    const char* variable = std::getenv("NS_ATTRIBUTE_DEFAULT");
    std::vector<std::string> assignments = SplitString(variable != nullptr ? variable : "", ';');
    std::erase(assignments, "");
    for (const std::string& assignment : assignments)
    {
        const size_t equals = assignment.find('=');
        const std::string name = assignment.substr(0, equals);
        const std::string value = equals == std::string::npos ? "" : assignment.substr(equals + 1);
        CallWithErrorContext("NS_ATTRIBUTE_DEFAULT", [&] {
            Require(FindAttribute(name).has_value(), "there is no attribute {}", QuoteString(name));
            ValidateNs3Option(name, value);
            Require(attributes.emplace(name, value).first->second == value,
                    "{} is also given another value",
                    name);
        });
    }
}

/// Bad bounds make a random variable crash or loop only when it is drawn from.
void
CheckRandomVariable(const std::string& name, const std::string& value)
{
    const auto draw = [&] {
        PointerValue pointer;
        if (pointer.DeserializeFromString(value, MakePointerChecker<Object>()) &&
            pointer.Get<RandomVariableStream>())
        {
            pointer.Get<RandomVariableStream>()->GetValue();
        }
        return std::string();
    };
    RunConfined(draw,
                {.memoryBytes = uint64_t{1} << 30, .cpuSeconds = 3},
                std::format("{}: ns-3 does not accept {}; drawing from it crashes or never ends",
                            name,
                            QuoteString(value)));
}

/// The reason why other settings keep the attribute from having an effect; null if they do not.
const char*
FindOverride(const std::string& name, const Settings& settings, const Attributes& attributes)
{
    if (name.ends_with("::SocketTransport::CipherRate") && settings.GetNumber("encrypt") == 0)
    {
        return "encryption is off";
    }
    if (name.ends_with("::FadingChannel::ReferenceLoss") &&
        !attributes.contains("ns3::codededge::FadingChannel::PropagationLossModel"))
    {
        return "it needs a PropagationLossModel";
    }
    if (name.ends_with("::PhysicalRadio::SpectrumChannel") ||
        name.ends_with("::PhysicalRadio::Frequency"))
    {
        return "only a script has other networks to share a band with";
    }
    return name.starts_with("ns3::Tcp") && settings.IsSpecified("transport")
               ? "--transport=udp uses no TCP"
               : nullptr;
}

} // namespace

Attributes
CollectAttributes(const Settings& settings)
{
    Attributes attributes;
    for (const Settings::Entry& entry : settings.GetEntries())
    {
        if (entry.name.contains("::"))
        {
            attributes[entry.name] = entry.text;
        }
    }
    AddEnvironmentAttributes(attributes);
    for (const auto& [name, value] : attributes)
    {
        RequireFitClass(name, value, false);
        if (DynamicCast<const PointerChecker>(FindAttribute(name).value().information.checker))
        {
            CheckRandomVariable(name, value);
        }
        if (const char* reason = FindOverride(name, settings, attributes))
        {
            throw Error(std::format("{} would have no effect: {}", name, reason));
        }
    }
    return attributes;
}

void
RequireEffect(const Attributes& attributes, const Network& network, bool usesSockets)
{
    const auto objects =
        attributes.empty() ? std::set<Ptr<Object>>() : FindAllObjects(network.helpers);
    for (const auto& [name, value] : attributes)
    {
        const AttributeEntry attribute = FindAttribute(name).value();
        const std::string typeName = attribute.type.GetName();
        bool isUsed = std::ranges::contains(network.hiddenTypes, typeName);
        bool isApplied = isUsed;
        for (const Ptr<Object>& object : objects)
        {
            const TypeId type = object->GetInstanceTypeId();
            if (type == attribute.type || type.IsChildOf(attribute.type))
            {
                isUsed = true;
                isApplied = isApplied || HasValue(*object, attribute.information, value);
            }
        }
        // Without sockets this module creates all objects, and so knows which values it overrides.
        const bool isSegmentSize = name == "ns3::TcpSocket::SegmentSize";
        const bool isCertain =
            isUsed ? !usesSockets || isSegmentSize || name.starts_with("ns3::codededge::")
                   : IsCertainlyUnused(attribute.type, objects);
        Require(isApplied || !isCertain,
                "{} would have no effect: this run {}{}",
                name,
                isUsed ? "sets it itself" : "uses no " + typeName,
                isSegmentSize ? "; set ns3::codededge::SocketTransport::SegmentSize" : "");
        if (!isApplied)
        {
            PrintDiagnostic(
                std::format("warning: {} is set, but whether it takes effect could not be checked: "
                            "{}; compare with a run without it",
                            name,
                            isUsed ? "each " + typeName + " that ns-3 shows has another value"
                                   : "ns-3 shows no " + typeName + ", and may hide one"));
        }
    }
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// Lists the module's attributes with their defaults, and its trace sources with their signatures.
// The site's page of them is made from this list.

#include "ns3/coded-edge-options.h"
#include "ns3/nstime.h"
#include "ns3/pointer.h"
#include "ns3/type-id.h"

#include <cstddef>
#include <cstdint>
#include <iostream>
#include <map>
#include <sstream>
#include <string>

using namespace ns3;
using namespace ns3::codededge;

std::string
DescribeDefault(const TypeId::AttributeInformation& attribute)
{
    const AttributeValue* value = PeekPointer(attribute.initialValue);
    if (const auto* time = dynamic_cast<const TimeValue*>(value))
    {
        std::ostringstream text;
        text << time->Get().GetSeconds() << "s";
        return text.str();
    }
    const std::string text = value->SerializeToString(attribute.checker);
    return text.empty() || dynamic_cast<const PointerValue*>(value) != nullptr ? "none" : text;
}

int
main(int argc, char* argv[])
{
    Options("coded-edge-attributes", "Lists all attributes and trace sources.").Parse(argc, argv);
    std::map<std::string, TypeId> types;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        if (const TypeId type = TypeId::GetRegistered(i); type.GetGroupName() == "CodedEdge")
        {
            types[type.GetName()] = type;
        }
    }
    for (const auto& [name, type] : types)
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const TypeId::AttributeInformation attribute = type.GetAttribute(i);
            std::cout << (i == 0 ? "Attributes of " + name + ":\n" : "") << "    " << attribute.name
                      << ": " << attribute.help << " [" << DescribeDefault(attribute) << "]\n";
        }
        for (size_t i = 0; i < type.GetTraceSourceN(); ++i)
        {
            const TypeId::TraceSourceInformation source = type.GetTraceSource(i);
            std::cout << (i == 0 ? "Trace sources of " + name + ":\n" : "") << "    " << source.name
                      << ": " << source.help << " [" << source.callback << "]\n";
        }
    }
}

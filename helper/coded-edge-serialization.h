// SPDX-License-Identifier: GPL-2.0-only

// Serializes results for the pipe from a child process. A struct becomes an array, in the order of
// GetMembers.

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-run-stats.h"

#include <concepts>
#include <cstddef>
#include <ranges>
#include <string>
#include <tuple>
#include <type_traits>

namespace ns3::codededge
{

template <typename Value>
concept JsonLeaf =
    std::is_scalar_v<Value> || std::same_as<Value, std::string> || std::same_as<Value, Json>;

template <typename Value>
concept MapContainer = requires { typename Value::mapped_type; };

template <typename Value>
Json
Serialize(Value& value)
{
    Json array = Json::array();
    if constexpr (JsonLeaf<Value>)
    {
        return value;
    }
    else if constexpr (MapContainer<Value>)
    {
        for (auto& [key, element] : value)
        {
            array.push_back(Json::array({key, Serialize(element)}));
        }
    }
    else if constexpr (std::ranges::range<Value>)
    {
        for (auto& element : value)
        {
            array.push_back(Serialize(element));
        }
    }
    else
    {
        std::apply([&](auto&... member) { (array.push_back(Serialize(member)), ...); },
                   GetMembers(value));
    }
    return array;
}

template <typename Value>
void
Deserialize(const Json& json, Value& value)
{
    if constexpr (JsonLeaf<Value>)
    {
        json.get_to(value);
    }
    else if constexpr (MapContainer<Value>)
    {
        for (const Json& entry : json)
        {
            Deserialize(entry.at(1), value[entry.at(0).get<typename Value::key_type>()]);
        }
    }
    else if constexpr (std::ranges::range<Value>)
    {
        value.resize(json.size());
        for (size_t i = 0; i < json.size(); ++i)
        {
            Deserialize(json[i], value[i]);
        }
    }
    else
    {
        size_t index = 0;
        std::apply([&](auto&... member) { (Deserialize(json.at(index++), member), ...); },
                   GetMembers(value));
    }
}

/// CBOR keeps infinity and NaN, which JSON text would turn into null.
template <typename Value>
std::string
EncodeCbor(Value value)
{
    std::string bytes;
    Json::to_cbor(Serialize(value), bytes);
    return bytes;
}

template <typename Value>
Value
DecodeCbor(const std::string& bytes)
{
    Value value;
    Deserialize(Json::from_cbor(bytes), value);
    return value;
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-json.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <format>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

Json
ParseJson(const std::string& text, const std::string& name, size_t maxKeys)
{
    std::vector<std::set<std::string>> keys;
    const auto checkEvent = [&](int depth, Json::parse_event_t event, const Json& parsed) {
        Require(depth <= limits::JSON_DEPTH,
                "{}: is nested deeper than the limit of {}",
                name,
                limits::JSON_DEPTH);
        if (event == Json::parse_event_t::object_start)
        {
            keys.emplace_back();
        }
        else if (event == Json::parse_event_t::object_end)
        {
            keys.pop_back();
        }
        else if (event == Json::parse_event_t::key)
        {
            const auto key = parsed.get<std::string>();
            Require(keys.back().insert(key).second,
                    "{}: has the key {} twice",
                    name,
                    QuoteString(key));
            Require(keys.back().size() <= maxKeys,
                    "{}: has an object of over {} keys",
                    name,
                    maxKeys);
        }
        return event != Json::parse_event_t::object_end && event != Json::parse_event_t::value;
    };
    try
    {
        // The first pass only validates: with a callback, keeping a list of objects is quadratic.
        std::ignore = Json::parse(text, checkEvent);
        return Json::parse(text);
    }
    catch (const Json::exception& error)
    {
        constexpr size_t MAX_LENGTH = 200;
        const std::string message = error.what();
        throw Error(name +
                    ": is not valid JSON: " + message.substr(message.find("] ") + 2, MAX_LENGTH));
    }
}

Json
ReadJsonFile(const std::string& path)
{
    return ParseJson(DecodeText(ReadFile(path, limits::DESIGN_FILE_BYTES), path), path);
}

void
RequireKeys(const Json& object,
            const std::vector<std::string>& required,
            const std::vector<std::string>& optional,
            const std::string& where)
{
    Require(object.is_object(),
            "{}: must be an object with the keys {}",
            where,
            JoinStrings(required, ", "));
    std::vector<std::string> known = required;
    known.insert(known.end(), optional.begin(), optional.end());
    for (const auto& item : object.items())
    {
        Require(std::ranges::count(known, item.key()) > 0,
                "{}: has the unknown key {}; the keys are {}",
                where,
                QuoteString(item.key()),
                JoinStrings(known, ", "));
    }
    for (const std::string& key : required)
    {
        Require(object.contains(key), "{}: lacks the key '{}'", where, key);
    }
}

void
RequireKnownVersion(const Json& object, const std::string& name, uint32_t newest)
{
    const std::string known = newest == 1 ? "1" : std::format("1 to {}", newest);
    Require(object.is_object(), "{}: must hold one JSON object", name);
    Require(object.contains("version"),
            "{}: lacks the key 'version'; it should be {}",
            name,
            known);
    const Json& version = object["version"];
    Require(!version.is_number() || version <= newest,
            "{}: has version {}, and this release reads version {}; use a newer coded-edge",
            name,
            version.dump(),
            known);
    Require(version.is_number() && ParseCount(version.dump()) >= 1,
            "{}: 'version' must be the number {}",
            name,
            known);
}

std::string
GetName(Statistic statistic)
{
    constexpr std::array NAMES{"mean", "p50", "p95", "p99"};
    return NAMES.at(std::to_underlying(statistic));
}

std::string
GetName(Upload upload)
{
    return upload == Upload::MULTICAST ? "multicast" : "tdma";
}

std::string
GetName(DecoderKind decoder)
{
    return decoder == DecoderKind::RANK ? "rank" : "peeling";
}

std::string
GetName(DecodingCost cost)
{
    return cost == DecodingCost::ERASURE ? "erasure" : "paper";
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-device-keys.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-text.h"

#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Empty if the key is absent or null.
std::optional<double>
ReadDeviceNumber(const Json& object, const char* key)
{
    const Json value = object.value(key, Json());
    Require(value.is_null() || value.is_number(),
            "'{}' must be a number without quotes or a unit, such as 3e10",
            key);
    return value.is_null() ? std::nullopt : std::optional(value.get<double>());
}

std::string
ReadDeviceText(const Json& object, const char* key)
{
    const Json value = object.value(key, Json(""));
    Require(value.is_string(), "'{}' must be a string", key);
    return value;
}

std::vector<std::string>
ListKeys(const auto& table)
{
    std::vector<std::string> keys;
    keys.reserve(table.size());
    for (const auto& [key, member] : table)
    {
        keys.emplace_back(key);
    }
    return keys;
}

Device
ReadDeviceMembers(const Json& object)
{
    Device device{.name = ReadDeviceText(object, "name"),
                  .source = ReadDeviceText(object, "source"),
                  .rate = ReadDeviceNumber(object, "rate").value_or(0)};
    for (const auto& [key, member] : OPTIONAL_DEVICE_KEYS)
    {
        device.*member = ReadDeviceNumber(object, key);
    }
    if (const Json power = object.value("power", Json()); !power.is_null())
    {
        Require(power.is_object(), R"('power' must be an object, such as {{"compute": 7}})");
        RequireKeys(power, {}, ListKeys(POWER_KEYS), "'power'");
        device.power = Device::Power();
        for (const auto& [key, member] : POWER_KEYS)
        {
            (*device.power).*member = ReadDeviceNumber(power, key).value_or(0);
        }
    }
    device.Check();
    return device;
}

} // namespace

Json
ToJson(const Device& device)
{
    Json object{{"version", FORMAT_VERSION},
                {"name", device.name},
                {"source", device.source},
                {"rate", device.rate}};
    for (const auto& [key, member] : OPTIONAL_DEVICE_KEYS)
    {
        if (device.*member)
        {
            object[key] = *(device.*member);
        }
    }
    for (const auto& [key, member] : POWER_KEYS)
    {
        if (device.power)
        {
            object["power"][key] = (*device.power).*member;
        }
    }
    return object;
}

Device
ToDevice(const Json& object, const std::string& name)
{
    if (object.contains("version")) // first, as a newer version may have other keys
    {
        RequireKnownVersion(object, name);
    }
    std::vector<std::string> keys{"version", "name", "source", "power"};
    keys.append_range(ListKeys(OPTIONAL_DEVICE_KEYS));
    RequireKeys(object, {"rate"}, keys, name);
    return CallWithErrorContext(name, [&] { return ReadDeviceMembers(object); });
}

Device
Device::Load(const std::string& nameOrPath)
{
    const std::filesystem::path path = nameOrPath;
    std::error_code error;
    const bool isPath = path.has_extension() || std::filesystem::exists(path, error);
    if (!isPath || FindBuiltInDevice(nameOrPath) != nullptr)
    {
        return GetBuiltInDevice(nameOrPath);
    }
    Device device = ToDevice(ReadJsonFile(path), path);
    if (device.name.empty())
    {
        device.name = path.stem();
    }
    return device;
}

void
Device::Save(const std::string& path) const
{
    Check();
    WriteFile(path, ToJson(*this).dump(1, ' ', false, Json::error_handler_t::replace) + "\n");
}

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-summary.h"

#include <cstddef>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace ns3::codededge
{

struct Device;
struct ModelPlan;

using Json = nlohmann::ordered_json;

/// The version of reports, and of design files with the paper's codes.
constexpr uint32_t FORMAT_VERSION = 1;
/// The version of linear designs' files.
constexpr uint32_t LINEAR_VERSION = 2;

/// The version of the files of plans.
constexpr uint32_t PLAN_VERSION = 3;

/// @throws Error, starting with `name`, on bad syntax, a repeated key or deep nesting
/// @param maxKeys in one object, which takes quadratic time to fill
Json ParseJson(const std::string& text, const std::string& name, size_t maxKeys = 1000);

/// Reads a design, plan, device or scenario file. @throws Error as ParseJson does
Json ReadJsonFile(const std::string& path);

/// @throws Error unless `object` has a "version" from 1 to `newest`
void RequireKnownVersion(const Json& object,
                         const std::string& name,
                         uint32_t newest = FORMAT_VERSION);

/// @throws Error, starting with `where`, if `object` lacks a required key or has an unknown one
void RequireKeys(const Json& object,
                 const std::vector<std::string>& required,
                 const std::vector<std::string>& optional,
                 const std::string& where);

void WriteDesignFile(const std::string& path, const Json& object);

Json ToJson(const ModelPlan& plan);

/// @throws Error, starting with `name`, unless this is a well-formed plan
ModelPlan ToPlan(const Json& object, const std::string& name);

Json ToJson(const Design& design);
/// @throws Error, starting with `name`, unless this is a well-formed design
Design ToDesign(const Json& object, const std::string& name);

Json ToJson(const Device& device);
/// @throws Error, starting with `name` and naming the key, unless this is a valid device
Device ToDevice(const Json& object, const std::string& name);

std::string GetName(DecoderKind decoder);
std::string GetName(DecodingCost cost);
std::string GetName(Statistic statistic);
std::string GetName(Upload upload);

} // namespace ns3::codededge

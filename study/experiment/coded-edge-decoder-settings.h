// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-settings.h"

namespace ns3::codededge
{

/// @throws Error if a decoder lacks a length, or if a setting needs weights that `model` lacks
void CheckDecoderSettings(const Settings& settings, Program program);

/// Reads the decoder or the configuration that `model` names, and a prompt for each user.
Payload ReadDecoderPayload(const Settings& settings, const DataFile& prompts);

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-settings.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

/// The files that the settings of `run` name. Opening them checks their paths before any work.
struct RunFiles
{
    explicit RunFiles(const Settings& settings);

    /// Replaces all files, or none. @return why it was none; empty on success
    std::string Commit();

    std::optional<OutputFile> output;
    std::optional<OutputFile> records;
    std::optional<OutputFile> requests;
    std::optional<OutputFile> timeline;
    std::optional<OutputFile> picture;
    std::vector<OutputFile> captures;
};

/// Whether --output is an .npz file of a model's outputs.
bool WritesNpz(const Settings& settings);

/// Appends to the file, if there is one.
void WriteIfOpen(std::optional<OutputFile>& file, std::string_view text);

} // namespace ns3::codededge

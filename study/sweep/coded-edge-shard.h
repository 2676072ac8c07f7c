// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <string>

namespace ns3::codededge
{

/// The part of a sweep that one process computes: every `count`-th point, from `index` on.
struct Shard
{
    /// @param text the setting `shard`: i/N, or auto to ask the environment of MPI or Slurm
    /// @throws Error if auto finds no launcher
    static Shard Parse(const std::string& text);

    uint64_t index = 0; ///< from 0
    uint64_t count = 1;
    std::string launcher{}; ///< the source of an automatic shard; otherwise empty
};

} // namespace ns3::codededge

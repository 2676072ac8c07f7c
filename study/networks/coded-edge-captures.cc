// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-captures.h"

#include "ns3/fatal-impl.h"

#include <array>
#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Whether a pcap file of this machine's byte order ends where a packet does.
bool
EndsWithPacket(std::FILE* file)
{
    long end = 24;                    // of the file's header
    std::array<uint32_t, 4> header{}; // a packet's: two words of time, bytes stored, bytes sent
    while (std::fseek(file, end, SEEK_SET) == 0 && std::fread(&header, sizeof header, 1, file) == 1)
    {
        end += static_cast<long>(sizeof header + header[2]);
    }
    return std::fseek(file, 0, SEEK_END) == 0 && std::ftell(file) == end;
}

} // namespace

std::vector<OutputFile>
OpenCaptures(const Network& network, const std::string& prefix)
{
    return OutputFile::Intercept(prefix, [&](const std::string& hidden) {
        for (const auto& open : network.captures)
        {
            open(hidden);
        }
    });
}

void
FinishCaptures(std::vector<OutputFile>& captures)
{
    FatalImpl::FlushStreams(); // devices outlive the simulation, and their buffers with them
    for (OutputFile& capture : captures)
    {
        capture.RequireComplete(EndsWithPacket);
    }
}

} // namespace ns3::codededge

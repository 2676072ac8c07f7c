// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/attribute.h"
#include "ns3/ptr.h"

#include <map>
#include <string>

namespace ns3::codededge
{

// ns-3's own options: the defaults of attributes, and global values such as RngRun.

/// Values by full name, such as "ns3::PointToPointChannel::Delay".
using Ns3Options = std::map<std::string, std::string>;

/// Whether ns-3 has an attribute or a global value of this name.
bool IsNs3Option(const std::string& name);

/// @throws Error unless ns-3 accepts the value, and parses all of it
void ValidateNs3Option(const std::string& name, const std::string& text);

/// Sets the option, as ns3::CommandLine would. @throws Error as ValidateNs3Option does
void SetNs3Option(const std::string& name, const std::string& text);

/// Makes an uncaught exception or a fatal error in ns-3 end the program with a message and exit
/// status 1, instead of a signal.
void InstallTerminateHandler();

/// Sets ns-3's options for its lifetime, and then restores their previous values.
class ScopedNs3Options
{
  public:
    explicit ScopedNs3Options(const Ns3Options& options);
    ScopedNs3Options(const ScopedNs3Options&) = delete;
    ScopedNs3Options& operator=(const ScopedNs3Options&) = delete;
    ~ScopedNs3Options();

  private:
    std::map<std::string, Ptr<const AttributeValue>> m_previousValues;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

namespace ns3::codededge
{

/// One end of a TCP connection on the loopback interface. Its calls block.
class Connection
{
  public:
    explicit Connection(int descriptor);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection();

    /// A symbol takes 4 bytes if `field` allows that, and else 8.
    void Send(const Field& field, std::span<const Symbol> symbols) const;
    /// @throws Error if the peer has closed the connection
    void Receive(const Field& field, std::span<Symbol> symbols) const;

  private:
    int m_descriptor;
};

/// A child process that serves one connection until this object is destroyed.
class ServerProcess
{
  public:
    /// @param index selects the server's core @param serve runs in the child, and never returns
    ServerProcess(uint32_t index, const std::function<void(const Connection&)>& serve);
    ~ServerProcess();

    const Connection& GetConnection() const
    {
        return *m_connection;
    }

  private:
    int m_processId;
    std::optional<Connection> m_connection;
};

/**
 * Moves this process, which must have one thread, into a new network namespace. All traffic on the
 * loopback interface there shares `bitsPerSecond`, as on one radio channel; 0 is no limit.
 */
void EnterNetworkNamespace(double bitsPerSecond);

struct LinkEstimate
{
    double bitsPerSecond; ///< of payload
    double rttSeconds;
};

/// Fits a rate and a round trip to the times of a short and a long echo.
LinkEstimate ProbeLink();

/// The median time of `step` over several calls, after a few that warm it up.
double MeasureMedianSeconds(const std::function<void()>& step);

} // namespace ns3::codededge

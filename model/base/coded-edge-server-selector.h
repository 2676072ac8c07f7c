// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <optional>

namespace ns3::codededge
{

/// What one user observed of one server in one round.
struct ResponseObservation
{
    uint32_t user = 0;
    uint32_t server = 0;
    uint32_t layer = 0;
    /// Whether the user accepted a result from the server. If not, it knows only that the response
    /// time exceeds `seconds`.
    bool hasResponded = false;
    /// From when the server joined the round until that first result, or until the user stopped
    /// waiting for one.
    double seconds = 0;
};

/// What a ServerSelector may know of the pool, as one user selects. Servers count from 0.
class PoolView
{
  public:
    virtual ~PoolView() = default;

    /// The user who selects.
    virtual uint32_t GetUser() const = 0;

    /// The size of the pool.
    virtual uint32_t GetServerCount() const = 0;

    /// Whether the user and all servers have mobility models.
    virtual bool HasPositions() const = 0;

    /// In metres. Over sockets, it is to where the server was at the first selection.
    /// @throws Error without positions
    virtual double GetDistance(uint32_t server) const = 0;

    /// The rounds that have or wait for the server's processor. Over sockets it is what the server
    /// last told this user, and 0 if that was over ten poll intervals ago.
    virtual uint32_t GetLoad(uint32_t server) const = 0;

    /// The moving average, in seconds, of the response times that this user has observed for this
    /// layer; empty before the first observation. docs/pools.md gives the formula.
    virtual std::optional<double> GetResponseTime(uint32_t server) const = 0;

    /// How many rounds of this layer the user has finished since it last observed the server.
    virtual uint64_t GetResponseAge(uint32_t server) const = 0;

    /// Uniform in (0, 1], and the same for users who ask together. It takes from no random stream.
    virtual double GetDraw(uint32_t server) const = 0;
};

/**
 * Ranks a pool's servers for one request. Derive from it, and give it to
 * CodedEdgeHelper::SetSelector.
 *
 * @code
 * struct NearAndIdle : ServerSelector
 * {
 *     double GetCost(const PoolView& pool, uint32_t server) override
 *     {
 *         return pool.GetDistance(server) + 100 * pool.GetLoad(server);
 *     }
 * };
 * @endcode
 *
 * The cheapest are selected, and then more until those can finish. Servers that are known to be
 * down or out of reach come last. Whichever are selected, the design's privacy holds.
 */
class ServerSelector
{
  public:
    virtual ~ServerSelector() = default;

    /// @return any number but NaN; among equals, the first server wins
    virtual double GetCost(const PoolView& pool, uint32_t server) = 0;

    /// Called once for each user and server of a round, except in a refill of pads. All users share
    /// one selector, so keep its state by user.
    virtual void RecordResponse(const ResponseObservation& /* observation */)
    {
    }

    /// Whether the cheapest server for each node of the design comes before all other servers.
    virtual bool PrefersDistinctNodes() const
    {
        return false;
    }

    /// How many to select, unless SetSelector gives a number. By default, as many as the design has
    /// nodes.
    virtual uint32_t CountWanted(uint32_t nodes, uint32_t /* servers */) const
    {
        return nodes;
    }
};

/// The whole pool, or its first servers.
class AllServers : public ServerSelector
{
  public:
    double GetCost(const PoolView& /* pool */, uint32_t /* server */) override
    {
        return 0;
    }

    uint32_t CountWanted(uint32_t /* nodes */, uint32_t servers) const override
    {
        return servers;
    }
};

/// The servers nearest to the user.
class NearestServers : public ServerSelector
{
  public:
    double GetCost(const PoolView& pool, uint32_t server) override
    {
        return pool.GetDistance(server);
    }
};

/// Servers drawn uniformly, anew for each round.
class RandomServers : public ServerSelector
{
  public:
    double GetCost(const PoolView& pool, uint32_t server) override
    {
        return pool.GetDraw(server);
    }
};

/// The servers with the fewest rounds; among equals the nearest, if there are positions.
class LeastLoadedServers : public ServerSelector
{
  public:
    double GetCost(const PoolView& pool, uint32_t server) override
    {
        return pool.GetLoad(server) -
               (pool.HasPositions() ? 1 / (2 + pool.GetDistance(server)) : 0);
    }
};

/// The servers with the lowest response times. It tries each server once, and a slow one again when
/// its observation is old.
class FastestServers : public ServerSelector
{
  public:
    double GetCost(const PoolView& pool, uint32_t server) override
    {
        // A server that is r times as slow is tried every 10 (r - 1) n rounds in a pool of n. So
        // trying all of them again adds at most a tenth to the time.
        const double retryRounds = 10.0 * pool.GetServerCount();
        const auto age = static_cast<double>(pool.GetResponseAge(server));
        return pool.GetResponseTime(server).value_or(0) / (1 + age / retryRounds);
    }

    bool PrefersDistinctNodes() const override
    {
        return true;
    }
};

} // namespace ns3::codededge

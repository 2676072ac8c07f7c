// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-bounded-series.h"

#include <cstdint>
#include <tuple>

// Detection of an overloaded queue from the growth of its backlog.
//
// The requests are split into quarters, and the first is discarded as warm-up. With 1,000 requests
// at a load of 1.25, the backlog grows by about 100 from the second quarter to the fourth. At a
// load of 1 it grows by 8, with a standard deviation of 17. So the threshold is 1.36 sqrt(n) for n
// arrivals, and higher with outages, stragglers and separate arrivals for each user. Each of the
// two steps must contribute a fifth of the growth, so that a single outage is not an overload.

namespace ns3::codededge
{

/// The growth of a backlog, in requests. The members of independent runs add up.
struct BacklogGrowth
{
    double firstStep = 0;    ///< from the second quarter of the requests to the third
    double secondStep = 0;   ///< from the third quarter to the fourth
    double variance = 0;     ///< of the random change in the backlog over the entire run
    double stableGrowth = 0; ///< the maximum expected growth of a stable queue that starts empty

    /// Returns whether the backlog grew in both steps, and by more than that of a stable queue.
    bool IsOverload() const;

    auto Members()
    {
        return std::tie(firstStep, secondStep, variance, stableGrowth);
    }
};

/// Infers the backlog of one run from the sojourn times of its requests.
class Backlog
{
  public:
    /// Call it as each request ends, completed or not. The times may be in any unit.
    void Add(double arrivalTime, double endTime);

    /**
     * @param groupSize the number of requests that arrive at once
     * @param queueCount the number of users with separate arrivals; 1 if all arrive together
     */
    BacklogGrowth GetGrowth(uint64_t groupSize, uint64_t queueCount) const;

  private:
    /// Sums over some requests.
    struct Times
    {
        double count = 0;
        double arrival = 0;
        double sojourn = 0;

        void Merge(const Times& other);
    };

    double m_origin = 0; ///< the first arrival time, subtracted from the others for precision
    BoundedSeries<Times> m_times;
};

} // namespace ns3::codededge

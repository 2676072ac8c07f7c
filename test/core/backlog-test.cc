// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-backlog.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ns3::codededge
{

namespace
{

using ServiceSampler = std::function<double(Random&)>;

/// Returns in how many of 200 trials a queue with Poisson arrivals is reported as overloaded.
int
CountOverloads(double load, int requests, int runs, const ServiceSampler& drawService)
{
    Random random(6);
    int overloadCount = 0;
    for (int trial = 0; trial < 200; ++trial)
    {
        BacklogGrowth total;
        for (int run = 0; run < runs; ++run)
        {
            Backlog backlog;
            double arrival = 0;
            double end = 0;
            for (int request = 0; request < requests; ++request)
            {
                arrival -= std::log(random.DrawUniformReal()) / load;
                end = std::max(arrival, end) + drawService(random);
                backlog.Add(arrival, end);
            }
            const BacklogGrowth growth = backlog.GetGrowth(1, 1);
            total.firstStep += growth.firstStep;
            total.secondStep += growth.secondStep;
            total.variance += growth.variance;
            total.stableGrowth += growth.stableGrowth;
        }
        overloadCount += total.IsOverload() ? 1 : 0;
    }
    return overloadCount;
}

// Service times of mean 1.

double
DrawShiftedExponentialService(Random& random)
{
    return 0.75 - 0.25 * std::log(random.DrawUniformReal());
}

double
DrawExponentialService(Random& random)
{
    return -std::log(random.DrawUniformReal());
}

double
DrawParetoService(Random& random)
{
    return std::pow(random.DrawUniformReal(), -1 / 1.5) / 3;
}

TEST(Backlog, RarelyReportsAStableQueueAsOverloaded)
{
    for (const auto draw :
         {DrawShiftedExponentialService, DrawExponentialService, DrawParetoService})
    {
        for (const int requests : {10, 50, 300, 3000})
        {
            SCOPED_TRACE(requests);
            EXPECT_LE(CountOverloads(0.5, requests, 1, draw), 1);
            EXPECT_LE(CountOverloads(0.8, requests, 1, draw), 2);
            EXPECT_LE(CountOverloads(0.95, requests, 1, draw), 6);
        }
        EXPECT_EQ(CountOverloads(0.95, 50, 100, draw), 0) << "the warm-up of many runs adds up";
    }
}

TEST(Backlog, DetectsSlighterOverloadsInLongerRuns)
{
    EXPECT_GE(CountOverloads(1e6, 20, 1, DrawShiftedExponentialService), 190);
    EXPECT_GE(CountOverloads(2, 100, 1, DrawShiftedExponentialService), 190);
    EXPECT_GE(CountOverloads(2, 300, 1, DrawExponentialService), 190);
    EXPECT_GE(CountOverloads(1.25, 1000, 1, DrawShiftedExponentialService), 190);
    EXPECT_GE(CountOverloads(1.25, 300, 4, DrawShiftedExponentialService), 190);
    EXPECT_GE(CountOverloads(1.1, 5000, 1, DrawShiftedExponentialService), 190);
}

/// Expects no overload in 1,000 requests, for each value of `length` from 10 to 990.
void
ExpectNoOverload(const std::function<void(Backlog&, int index, int length)>& addRequest)
{
    for (int length = 10; length < 1000; length += 10)
    {
        Backlog backlog;
        for (int index = 0; index < 1000; ++index)
        {
            addRequest(backlog, index, length);
        }
        EXPECT_FALSE(backlog.GetGrowth(1, 1).IsOverload()) << length;
    }
}

TEST(Backlog, DoesNotReportABurst)
{
    ExpectNoOverload([](Backlog& backlog, int i, int burstSize) {
        backlog.Add(i < burstSize ? 0 : 2 * i, i < burstSize ? i + 1 : 2 * i + 1);
    });
}

TEST(Backlog, DoesNotReportAnOutage)
{
    ExpectNoOverload([](Backlog& backlog, int i, int start) {
        backlog.Add(2 * i, std::max(2 * i, i < start ? 0 : 300 + start + i) + 1);
    });
}

TEST(Backlog, DoesNotReportAClosedLoop)
{
    ExpectNoOverload([](Backlog& backlog, int i, int inFlight) {
        backlog.Add(std::max(0, i + 1 - inFlight), i + 1);
    });
}

} // namespace

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// Runs at the edge of the memory that the size limits allow. Execute caps it at 2 GiB.

#include "test-support.h"

#include <string>

namespace ns3::codededge
{

namespace
{

TEST(Memory, OpenRoundsOfManyNodesKeepToTheLimit)
{
    const Json report =
        ExecuteForJson("coded-edge-run --nodes=300 --users=1 --rows=1 --cols=1 --inFlight=all "
                       "--rounds=500 --ns3::codededge::RoundCoordinator::Timeout=1us");
    EXPECT_EQ(report.at("rounds"), 500);
}

TEST(Memory, PadsAndChecksAreRejectedBeforeWIsMade)
{
#ifdef __SANITIZE_ADDRESS__
    GTEST_SKIP() << "the sanitizer cannot start under a cap on memory";
#endif
    for (const std::string option : {"--pads=100000", "--verify=true --field=11"})
    {
        // The cap leaves room for the libraries, but not for W's 800 MB.
        const Outcome outcome = Execute(
            "ulimit -v 600000; coded-edge-run --rows=10000 --cols=10000 --users=300 " + option);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(Contains(outcome.err, "are past the limit"));
    }
}

} // namespace

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// A study to start from: edit the policy and the candidates. It takes all options
// of `run`, so this command gives the figure with its intervals:
//
//   ./coded-edge my-study --plot=policy.svg

#include "ns3/coded-edge-module.h"

#include <memory>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

/// Delays a result that only one node has, because a second copy halves its download.
class WaitForSecondCopy : public QueuePolicy
{
  public:
    /// @param timeout the longest delay, in normalized time
    explicit WaitForSecondCopy(double timeout)
        : m_timeout(timeout)
    {
    }

    Choice ChooseResult(const RoundView& round) override
    {
        Choice best = QueuePolicy::ChooseResult(round);
        const double deadline = round.GetFinishTime(*best.result) + m_timeout;
        const bool hasOneCopy = round.CountCopies(*best.result) == 1;
        return hasOneCopy && round.GetTime() < deadline ? WaitUntil(deadline) : best;
    }

  private:
    double m_timeout;
};

void
SetWaitingPolicy(CodedEdgeHelper& edge, const Settings& settings)
{
    edge.SetPolicy(std::make_shared<WaitForSecondCopy>(*settings.GetNumber("copyTimeout")));
}

} // namespace

int
main(int argc, char* argv[])
{
    // A registered setting takes lists and ranges too, as in --copyTimeout=50,100.
    RegisterSetting("copyTimeout", 100, "normalized time to wait for a second copy");

    Settings settings{{"gamma", "0.5:2:0.5"}}; // the command line can override this
    Options options("my-study", "Compares a policy with the paper's queue.");
    options.AddSettings(settings);
    options.Parse(argc, argv);

    Study study(settings);
    study.AddCandidate({.name = "queue"});
    study.AddCandidate({.name = "waiting", .beforeInstall = SetWaitingPolicy});
    study.Run();
}

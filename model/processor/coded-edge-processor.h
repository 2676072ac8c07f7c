// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <cstdint>
#include <deque>
#include <functional>

namespace ns3::codededge
{

/**
 * The one processor of an ns-3 node. It serves rounds first come, first served, those of all
 * systems on the node, and says how long their setup and their tasks take.
 *
 * For another compute model, derive from it and give each edge node one with
 * CodedEdgeHelper::SetProcessor:
 *
 * @code
 * struct WarmProcessor : Processor
 * {
 *     double GetSetupTime(const Work& work) override
 *     {
 *         return work.round == 1 ? work.time : 0;
 *     }
 * };
 * @endcode
 */
class Processor : public Object
{
  public:
    /// A setup or a task that is about to begin.
    struct Work
    {
        uint32_t round; ///< the number of its round
        double time;    ///< normalized: what it takes by the attributes SetupTime and Speed
        double tau;     ///< the seconds in one unit of that time
        uint32_t block; ///< of a task
        uint32_t share; ///< of a task
    };

    /// What the processor is doing, as far as its power goes.
    enum class Activity
    {
        IDLE,
        SETTING_UP,
        COMPUTING ///< a task of an edge node, or a user's decoding
    };

    static TypeId GetTypeId();

    /// The node's processor. A plain one is aggregated to a node that has none.
    static Ptr<Processor> Of(const Ptr<Node>& node);

    /// @return a normalized time of at least 0; infinity takes the node out of that round
    virtual double GetSetupTime(const Work& work);

    /// @return a finite normalized time of at least 0
    virtual double GetTaskTime(const Work& work);

    /// Switching it off makes the node's edge applications fail, and its users lose their requests.
    void SetPower(bool on);

    bool HasPower() const;

    using ActivityCallback = void (*)(Activity activity);
    using PowerCallback = void (*)(bool on);

    /// @cond INTERNAL
    /// A round's entry in the queue. The function is called if its turn comes after a wait.
    using Claim = std::function<void()>;

    /// Returns whether the claim has the processor at once.
    bool Request(const Claim& claim);
    /// Ends a claim, whether it has the processor or waits.
    void Release(const Claim& claim);
    /// The rounds that have it or wait for it.
    uint32_t CountClaims() const;
    /// Whether it sets up or computes.
    bool IsBusy() const;
    /// One of the node's applications changes from one activity to another.
    void Switch(Activity from, Activity to);
    /// @endcond

  protected:
    void DoDispose() override;

  private:
    std::deque<const Claim*> m_claims; ///< the first has the processor
    int m_settingUp = 0;
    int m_computing = 0;

    bool m_hasPower = true;
    TracedCallback<Activity> m_activityTrace;
    TracedCallback<bool> m_powerTrace;
};

} // namespace ns3::codededge

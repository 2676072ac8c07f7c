// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-coordinator.h"

#include "ns3/coded-edge-arrivals.h"
#include "ns3/config.h"
#include "ns3/object-vector.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(RoundCoordinator);

/// The systems of this simulation. Like NodeList, it keeps them alive and gives them a Config path.
class SystemList : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::codededge::SystemList")
                                      .SetParent<Object>()
                                      .SetGroupName("CodedEdge")
                                      .AddAttribute("CodedEdgeList",
                                                    "The systems, in the order of installation.",
                                                    ObjectVectorValue(),
                                                    MakeObjectVectorAccessor(&SystemList::systems),
                                                    MakeObjectVectorChecker<RoundCoordinator>());
        return tid;
    }

    static SystemList& Get()
    {
        static Ptr<SystemList> list;
        if (!list)
        {
            list = CreateObject<SystemList>();
            Config::RegisterRootNamespaceObject(list);
            Simulator::ScheduleDestroy([] {
                Config::UnregisterRootNamespaceObject(list);
                for (const Ptr<RoundCoordinator>& system : list->systems)
                {
                    system->Dispose();
                }
                list = nullptr;
            });
        }
        return *list;
    }

    std::vector<Ptr<RoundCoordinator>> systems;
};

NS_OBJECT_ENSURE_REGISTERED(SystemList);

/// Members are in dependency order: each references only earlier ones.
struct RoundCoordinator::Impl
{
    Impl(RoundCoordinator& owner,
         std::unique_ptr<Planner> thePlanner,
         const std::vector<Ptr<UserApplication>>& users,
         const std::vector<Ptr<EdgeApplication>>& edges,
         LayeredModel model)
        : planner(std::move(thePlanner)),
          queue(planner->GetScenario().tau),
          recorder({owner.m_roundStarted,
                    owner.m_resultSent,
                    owner.m_nodesHalted,
                    owner.m_liarCaught,
                    [&owner](const RoundRecord& record) { owner.OnRoundEnded(record); }}),
          dispatcher(*planner,
                     queue,
                     recorder,
                     owner.m_transport,
                     users,
                     edges,
                     {owner.m_timeout, owner.m_inFlight},
                     owner.m_status),
          tracker(*planner,
                  dispatcher,
                  recorder,
                  std::move(model),
                  owner.m_status,
                  {owner.m_requestEnded,
                   owner.m_inferenceEnded,
                   owner.m_localLayerEnded,
                   [&owner] { owner.StopIfDone(); }}),
          arrivals(dispatcher, tracker, owner.m_status)
    {
    }

    std::unique_ptr<Planner> planner;
    EventQueue queue;
    RoundRecorder recorder;
    Dispatcher dispatcher;
    RequestTracker tracker;
    Arrivals arrivals;
    std::vector<Ptr<CodedEdgeApplication>> applications;
};

TypeId
RoundCoordinator::GetTypeId()
{
    const char* step = "ns3::codededge::RoundStep::TracedCallback";
    const char* record = "ns3::codededge::RoundRecord::TracedCallback";
    static const TypeId tid =
        TypeId("ns3::codededge::RoundCoordinator")
            .SetParent<Object>()
            .SetGroupName("CodedEdge")
            .AddConstructor<RoundCoordinator>()
            .AddAttribute("Timeout",
                          "A round that is open this long ends as incomplete. With zero, a round "
                          "over sockets ends when it has long made no progress, and one on the "
                          "other networks only when it is stuck.",
                          TimeValue(Seconds(0)),
                          MakeTimeAccessor(&RoundCoordinator::m_timeout),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute("InFlight",
                          "How many rounds may be open at once.",
                          UintegerValue(1),
                          MakeUintegerAccessor(&RoundCoordinator::m_inFlight),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Transport",
                          "What carries the system's messages.",
                          TypeId::ATTR_GET,
                          PointerValue(),
                          MakePointerAccessor(&RoundCoordinator::m_transport),
                          MakePointerChecker<Transport>())
            .AddTraceSource("RoundStarted",
                            "The users begin to upload.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_roundStarted),
                            step)
            .AddTraceSource("NodesHalted",
                            "The policy, such as Scheme 1's, stops all nodes.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_nodesHalted),
                            step)
            .AddTraceSource("ResultSent",
                            "A result leaves for the users.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_resultSent),
                            step)
            .AddTraceSource("LiarCaught",
                            "A result that one node alone had sent failed a user's check.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_liarCaught),
                            step)
            .AddTraceSource("RoundEnded",
                            "A round has ended, complete or not.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_roundEnded),
                            record)
            .AddTraceSource("RefillEnded",
                            "A round that was to give users a pad has ended, complete or not.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_refillEnded),
                            record)
            .AddTraceSource("LocalLayerEnded",
                            "The first of the users who asked together has computed a layer by "
                            "itself. The record's round is 0.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_localLayerEnded),
                            record)
            .AddTraceSource("RequestEnded",
                            "One user has its answer, or will get none.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_requestEnded),
                            "ns3::codededge::RequestRecord::TracedCallback")
            .AddTraceSource("InferenceEnded",
                            "The requests that were made together have ended, after all layers.",
                            MakeTraceSourceAccessor(&RoundCoordinator::m_inferenceEnded),
                            record);
    return tid;
}

RoundCoordinator::RoundCoordinator() = default;
RoundCoordinator::~RoundCoordinator() = default;

void
RoundCoordinator::Install(std::unique_ptr<Planner> planner,
                          const Ptr<Transport>& transport,
                          const std::vector<Ptr<UserApplication>>& users,
                          const std::vector<Ptr<EdgeApplication>>& edges,
                          LayeredModel&& model)
{
    std::vector<Ptr<RoundCoordinator>>& systems = SystemList::Get().systems;
    const auto index = static_cast<uint32_t>(systems.size());
    systems.emplace_back(this);
    m_transport = transport;
    m_impl = std::make_unique<Impl>(*this, std::move(planner), users, edges, std::move(model));
    Impl& impl = *m_impl;
    const SystemContext system{.index = index,
                               .planner = *impl.planner,
                               .queue = impl.queue,
                               .recorder = impl.recorder,
                               .control = impl.dispatcher,
                               .signalling = *transport};
    for (uint32_t i = 0; i < users.size(); ++i)
    {
        users[i]->Join(i, system);
        impl.applications.emplace_back(users[i]);
    }
    for (uint32_t i = 0; i < edges.size(); ++i)
    {
        edges[i]->Join(i, system);
        impl.applications.emplace_back(edges[i]);
    }
    transport->Install(system, users, edges);
}

void
RoundCoordinator::OnRoundEnded(const RoundRecord& record)
{
    if (record.round >= FIRST_REFILL)
    {
        return m_refillEnded(record);
    }
    m_roundEnded(record);
    StopIfDone();
}

void
RoundCoordinator::StopIfDone() const
{
    const auto isRunning = [](const Ptr<RoundCoordinator>& system) {
        return system->m_stopsWhenDone && system->CountUnfinishedRequests() > 0;
    };
    if (m_stopsWhenDone && std::ranges::none_of(SystemList::Get().systems, isRunning))
    {
        Simulator::Stop();
    }
}

void
RoundCoordinator::DoDispose()
{
    if (m_impl)
    {
        m_status = GetStatus();
        for (const Ptr<CodedEdgeApplication>& application : m_impl->applications)
        {
            application->Detach();
        }
        m_transport->Dispose();
    }
    m_transport = nullptr;
    m_impl.reset();
    Object::DoDispose();
}

bool
RoundCoordinator::IsDestroyed() const
{
    return !m_impl;
}

Arrivals&
RoundCoordinator::GetArrivals() const
{
    return m_impl->arrivals;
}

Dispatcher&
RoundCoordinator::GetDispatcher() const
{
    return m_impl->dispatcher;
}

void
RoundCoordinator::StopWhenDone()
{
    m_stopsWhenDone = true;
}

size_t
RoundCoordinator::CountUnfinishedRounds() const
{
    return m_status.unfinishedRounds;
}

size_t
RoundCoordinator::CountUnfinishedRequests() const
{
    return m_status.unfinishedRequests;
}

RoundCoordinator::Status
RoundCoordinator::GetStatus() const
{
    if (!m_impl)
    {
        return m_status;
    }
    Status status = m_status;
    status.isCorrelated = status.isCorrelated || m_transport->GetProperties().correlatesRounds ||
                          SystemList::Get().systems.size() > 1;
    status.overhead = m_transport->GetOverhead();
    status.exposure = m_transport->GetExposure();
    status.inFlight = m_inFlight;
    status.localTime = m_impl->planner->GetLocalTime();
    m_impl->tracker.ListOpenAges(status.openRoundAges, status.openRequestAges);
    // Once all requests have ended, the rest of the period is known to be idle, and counts too.
    if (status.unfinishedRequests > 0)
    {
        ArrivalPeriod& period = status.timedPeriod;
        period.length = std::clamp(Simulator::Now() - period.start, Time(), period.length);
    }
    return status;
}

} // namespace ns3::codededge

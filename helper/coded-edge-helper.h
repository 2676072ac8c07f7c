// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/application-container.h"
#include "ns3/coded-edge-arrival.h"
#include "ns3/coded-edge-coordinator.h"
#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-monitor.h"
#include "ns3/coded-edge-policy.h"
#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-server-selector.h"
#include "ns3/coded-edge-transport.h"
#include "ns3/data-rate.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

struct Submission;

/**
 * Installs one system of users and edge nodes, and asks it for rounds. Settings come before
 * Install, and all else after it and before Simulator::Destroy. Wrong use and bad input throw an
 * Error that names the cause.
 *
 * @code
 * CodedEdgeHelper edge(MakePaperDesign());
 * edge.Install(users, edgeNodes);
 * edge.AssignStreams(0);
 * Ptr<RoundMonitor> monitor = edge.InstallMonitor();
 * edge.ScheduleRounds(1000);
 * Simulator::Run();
 * monitor->Print(std::cout);
 * @endcode
 */
class CodedEdgeHelper
{
  public:
    /// @throws Error if the design leaks, exceeds the storage or cannot finish. What depends on the
    /// field, such as the privacy of a linear design, is checked by Install
    explicit CodedEdgeHelper(Design design, const Scenario& scenario = {});

    /// With a design, or none, for each layer of the model that SetLayeredModel gives. Install
    /// takes ModelPlan::CountNodes edge nodes, and checks the plan against the model.
    explicit CodedEdgeHelper(ModelPlan plan, const Scenario& scenario = {});

    CodedEdgeHelper(const CodedEdgeHelper&) = delete;
    CodedEdgeHelper& operator=(const CodedEdgeHelper&) = delete;
    ~CodedEdgeHelper();

    /// W, which overrides the scenario's rows and cols. Without it, W is random symbols.
    void SetModel(RealMatrix model);

    /// In place of one W, a model with a round for each layer. Tau stays the time for a row of the
    /// scenario's cols, and every request needs inputs.
    void SetLayeredModel(LayeredModel model);

    /// The prime q. Without it, 2^61 - 1 for a W that was set and 2^31 - 1 for a random one.
    void SetField(uint64_t prime);

    /**
     * In place of SetField: Install takes the smallest field that is precise enough, or throws an
     * Error if there is none. Symbols then travel packed. A request that misses the precision, as
     * other inputs may, throws an Error from Simulator::Run.
     * @param precision the rounding error stays under this part of the largest output
     * @param inputs typical ones, an x per row, on which that is measured
     */
    void SetPrecision(double precision, RealMatrix inputs);

    /**
     * @name Real units
     * Each sets one of the scenario's symbols, as Rates says, when Install knows the sizes and the
     * field. Install applies Rates::ApplyDefaults, and throws its errors. A member of the
     * scenario counts as specified if it differs from its default.
     * @{
     */
    void SetNodeRate(double multiplyAddsPerSecond);   ///< plain ones, as from GetDeviceRate
    void SetUserRate(double multiplyAddsPerSecond);   ///< also makes UserWork::AUTO charge all
    void SetUserDevice(Device device);                ///< in place of SetUserRate
    void SetNodeDevice(Device device);                ///< in place of SetNodeRate, for all servers
    void SetNodeDevices(std::vector<Device> devices); ///< the same with one for each server
    void SetUplink(DataRate rate);                    ///< of the whole channel; not for sockets
    void SetDownlink(DataRate rate);                  ///< likewise
    void SetMeanSetup(const Time& mean);              ///< of exponential setup times
    void SetDeadline(const Time& deadline);           ///< past which a round is late
    void SetRtt(const Time& rtt);                     ///< the round-trip time; not for sockets
    void SetMessageOverhead(const Time& overhead);    ///< of each share or result; likewise
    void SetFieldCost(double fieldCost);              ///< overrides the default of 4, also with 1
    /// @}

    /**
     * The number of edge nodes, if it is not the design's e. Edge node j plays node j mod e of the
     * design, and gets its shares. It comes before all settings that are for each edge node.
     */
    void SetPool(uint32_t servers);

    /**
     * Has the selector select each round's edge nodes. Without one, every round uses the whole
     * pool.
     * @param selector such as NearestServers
     * @param perRound how many it selects, or more if those cannot finish; 0 for its own number
     */
    void SetSelector(std::shared_ptr<ServerSelector> selector, uint32_t perRound = 0);

    /// In place of a selector, the same edge nodes for every round. Install rejects them if they
    /// cannot finish.
    void SetServers(std::vector<uint32_t> servers);

    /// Sets an attribute of every EdgeApplication.
    void SetEdgeAttribute(const std::string& name, const AttributeValue& value);

    /// The same normalized setup times in every round, one per node; infinity is a dead node.
    void SetSetupTimes(std::vector<double> times);
    /// The same for a braced list, such as `{100}`, which would otherwise match both vector types.
    void SetSetupTimes(std::initializer_list<double> times);
    /// The same in real units; Time::Max() is a dead node.
    void SetSetupTimes(const std::vector<Time>& times);

    /**
     * Draws each setup time independently from measured ones.
     * @param columns in seconds, as ReadSetupTrace gives them: one for all nodes, or one for each.
     * Infinity is a lost probe: a node that draws it does not answer in that round
     */
    void SetSetupTrace(std::vector<std::vector<double>> columns);

    /// In place of the policy that the design's scheme names.
    void SetPolicy(std::shared_ptr<Policy> policy);

    /// Gives an edge node a custom processor. Its ns-3 node must not have one yet.
    void SetProcessor(uint32_t node, const Ptr<Processor>& processor);

    /// How many rounds may be open at once: at least 1, or RoundCoordinator::ALL_ROUNDS.
    void SetInFlight(uint32_t rounds);

    /// Whether users check each result before they use it, and fetch a wrong one elsewhere. Without
    /// this call, they check from the first round that opens while a node is set to lie.
    void SetVerify(bool verify);

    /// Gives each user `stock` pads for each layer, which idle time refills. A request
    /// that finds one needs no masks. See docs/trust.md.
    void SetPads(uint32_t stock);

    /**
     * @param users one node per user, which overrides the scenario's number of users
     * @param edgeNodes as many as the design or the pool has
     * @param transport the network; the paper's ideal one if null
     * @return the users' applications, followed by the edge nodes'
     */
    ApplicationContainer Install(const NodeContainer& users,
                                 const NodeContainer& edgeNodes,
                                 const Ptr<Transport>& transport = nullptr);

    /**
     * Fixes the random streams, and returns how many it used. Edge node j then draws the same setup
     * times whatever the design, the payload and the network. Masks differ between systems even
     * where their streams are the same.
     */
    int64_t AssignStreams(int64_t stream);

    /// Starts to collect the results of rounds.
    Ptr<RoundMonitor> InstallMonitor();

    /**
     * Has all users ask together at a simulated time. If no round may open then, they wait.
     * @param time when they ask; not a delay
     * @param inputs one user's x per row, for the W that was set; empty for random symbols
     * @param onAnswer called for each user when it has decoded
     */
    void ScheduleRound(const Time& time, RealMatrix inputs = {}, AnswerCallback onAnswer = {});

    /**
     * Has all users ask together again and again, from now on.
     * @param count how often
     * @param arrivalRate Poisson arrivals per simulated second. With 0 they ask whenever a round
     * may open, and no waiting is counted
     * @param inputs as in ScheduleRound, the same each time
     * @param onAnswer as in ScheduleRound
     */
    void ScheduleRounds(uint32_t count,
                        double arrivalRate = 0,
                        RealMatrix inputs = {},
                        AnswerCallback onAnswer = {});

    /**
     * Has one user ask at a simulated time.
     * @param time when it asks; not a delay
     * @param user its index
     * @param input its x; empty for random symbols
     * @param onAnswer called when it has decoded
     */
    void ScheduleRequest(const Time& time,
                         uint32_t user,
                         const std::vector<double>& input = {},
                         AnswerCallback onAnswer = {});

    /// As ScheduleRounds, but each user asks so many times on its own, in its own Poisson process.
    void ScheduleRequests(uint32_t count,
                          double arrivalRate,
                          RealMatrix inputs = {},
                          const AnswerCallback& onAnswer = {});

    /// As ScheduleRounds, but they ask for so long, from when a round could open. With a rate, the
    /// first waits its turn too. All that was asked by the end is still served.
    void ScheduleRoundsFor(const Time& duration,
                           double arrivalRate = 0,
                           RealMatrix inputs = {},
                           AnswerCallback onAnswer = {});

    /// As ScheduleRequests, but each user asks for so long, from when it first could.
    void ScheduleRequestsFor(const Time& duration,
                             double arrivalRate,
                             RealMatrix inputs = {},
                             const AnswerCallback& onAnswer = {});

    /**
     * Replays a trace of arrivals. Its times count from when all users are ready for a round.
     * @param arrivals as ReadArrivalTimes gives them
     * @param inputs as in ScheduleRound, the same each time
     * @param onAnswer as in ScheduleRound
     */
    void ScheduleArrivals(std::vector<Arrival> arrivals,
                          RealMatrix inputs = {},
                          const AnswerCallback& onAnswer = {});

    /// Stops the simulator, for networks that never idle, when all that was asked of this system
    /// has ended, and of all others on which this was called.
    void StopWhenDone();

    /// After Install: the scenario with its final sizes, and with real units converted.
    const Scenario& GetScenario() const;

    /// The prime q that is in use. With SetPrecision, it is known after Install.
    uint64_t GetField() const;

    Ptr<RoundCoordinator> GetCoordinator() const;       ///< for attributes and trace sources
    Ptr<UserApplication> GetUser(uint32_t index) const; ///< from 0
    Ptr<EdgeApplication> GetEdge(uint32_t index) const; ///< from 0

  private:
    void SetRate(const char* method, std::optional<double> Rates::* member, double value);
    void ApplyPrecision();
    void ApplyRates();
    void CheckPlain() const;
    /// Whether gamma sets the transport's rates.
    bool UsesGamma() const;
    bool IsIdealNetwork() const;
    Alternatives ComputeAlternatives() const;
    std::vector<uint32_t> ListDefaultServers(const Design& design) const;
    std::unique_ptr<Planner> MakePlanner(const std::vector<Layer>& layers) const;
    /// "the design has 9 nodes", or the same of the pool.
    std::string DescribePool() const;
    void InstallPads(const Planner& planner);
    void InstallVerifiers(const Planner& planner);
    void RequireInstalled(bool installed, const char* method) const;
    void RequireRunnable(const char* method) const;
    void CheckNodes(const NodeContainer& users, const NodeContainer& edgeNodes) const;
    Ptr<EdgeApplication> CreateEdge(uint32_t index) const;
    Submission MakeSubmission(RealMatrix inputs, uint32_t users, AnswerCallback onAnswer) const;

    Design m_design;
    std::optional<ModelPlan> m_plan; ///< in place of the design
    uint32_t m_nodes;                ///< of either
    Scenario m_scenario;
    Rates m_rates;
    bool m_hasFieldCost = false; ///< SetFieldCost was called
    std::vector<Alternatives::LayerSize> m_layerSizes;
    std::vector<std::string> m_layerNames;
    uint32_t m_pool;
    std::vector<uint32_t> m_servers; ///< empty for all
    std::shared_ptr<ServerSelector> m_selector;
    uint32_t m_perRound = 0;
    LayeredModel m_model; ///< until Install; without a pass for a plain W
    size_t m_inputs = 0;  ///< the length of x; 0 for a random W
    bool m_hasLayers = false;
    std::optional<Field> m_field;
    RealMatrix m_typicalInputs; ///< until Install, for the precision
    std::optional<uint32_t> m_inFlight;
    std::shared_ptr<Policy> m_policy;
    std::map<uint32_t, Ptr<Processor>> m_processors;
    ObjectFactory m_edgeFactory;
    ObjectFactory m_padFactory;
    ObjectFactory m_verifierFactory;
    bool m_verifiesIfNodesLie = true;
    std::vector<double> m_setupTimes;
    bool m_hasSetupInSeconds = false;
    std::vector<std::vector<double>> m_setupTrace;
    std::vector<Ptr<UserApplication>> m_users;
    std::vector<Ptr<EdgeApplication>> m_edges;
    Ptr<Transport> m_transport;
    Ptr<RoundCoordinator> m_coordinator;
};

} // namespace ns3::codededge

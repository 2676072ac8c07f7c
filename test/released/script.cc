// SPDX-License-Identifier: GPL-2.0-only

// A script written for release 1.0, on the API that its manual declares stable. It must keep
// compiling, and keep printing script.txt.

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-helper.h"
#include "ns3/point-to-point-helper.h"

#include <cmath>
#include <complex>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

std::map<std::string, std::string> g_firstEvents;

template <typename... Values>
void
Show(const std::string& label, const Values&... values)
{
    std::cout << label;
    ((std::cout << " " << values), ...);
    std::cout << "\n";
}

void
RecordFirstSteps(const Ptr<Object>& source, const std::vector<std::string>& names)
{
    for (const std::string& name : names)
    {
        source->TraceConnectWithoutContext(
            name,
            Callback<void, const RoundStep&>([name](const RoundStep& step) {
                std::ostringstream text;
                text << step.round << " " << step.time << " " << step.index << " " << step.block
                     << " " << step.share << " " << step.copies;
                g_firstEvents.emplace(name, text.str());
            }));
    }
}

void
ShowRecord(const RoundRecord& record)
{
    Show("round", record.round, record.start.GetSeconds(), record.correct, record.latency);
    Show("  outcome", static_cast<int>(record.outcome), record.cause);
    const PhaseTimes& phases = record.phases;
    Show("  phases", phases.waiting, phases.upload, phases.computation, phases.download);
    Show("  rest", phases.decoding, record.uploadBytes, record.downloadBytes, record.setupTimes[1]);
}

void
ShowMonitor(const Ptr<RoundMonitor>& monitor)
{
    const LatencySummary summary = monitor->GetSummary();
    Show("counts", summary.rounds, summary.completed, monitor->GetCorrectCount());
    Show("latency", summary.mean, summary.p50, summary.p95, summary.p99);
    Show("deadline", summary.deadline, summary.missProbability);
    Show("service", monitor->GetMeanServiceTime(), monitor->GetMeanPhases().download);
    Show("drops", monitor->GetDropCount(DropReason::MALFORMED));
    for (const RoundMonitor::IncompleteRounds& rounds : monitor->GetIncompleteRounds())
    {
        Show("incomplete", rounds.first, rounds.count, rounds.cause);
    }
}

void
UseMathematics(const Scenario& scenario)
{
    PaperParameters parameters;
    parameters.scheme = 3;
    parameters.decoder = DecoderKind::RANK;
    parameters.sharesPerNode = PaperParameters::ALL_SHARES;
    const Design design = MakePaperDesign(parameters, scenario);
    design.Check(scenario);
    design.Save("design.json");
    Show("design", Design::Load("design.json") == design);
    Show("privacy", FindPrivacyLevel(design));
    Show("evaluator",
         Evaluator(design, scenario).GetLatency({5, 0, 900, 70, 1, 2, 3, 4, INFINITY}));

    const Field field(11);
    const Shamir shamir(field, 2, 2);
    SymbolMatrix shares;
    shamir.Share({{7}, {4}}, shares);
    Show("shamir", shares[0][0], shamir.Reconstruct({0, 1}, shares)[0], field.Multiply(3, 5));
    std::ofstream("w.csv") << "1.5,2\n3,-4\n";
    const RealMatrix matrix = ReadMatrix("w.csv");
    Show("matrix", matrix.GetRows(), matrix.GetCols(), matrix[1][1]);
}

void
UseIdealNetwork(const Scenario& scenario)
{
    PaperParameters parameters;
    parameters.scheme = 1;
    CodedEdgeHelper edge(MakePaperDesign(parameters), scenario);
    edge.SetModel({{1, 2}, {3, -4}, {0, 5}});
    edge.SetField(Field::PRIME_31);
    edge.SetEdgeAttribute("Speed", DoubleValue(0.01));
    edge.SetEdgeAttribute("SetupTime", StringValue("ns3::UniformRandomVariable[Min=0|Max=1]"));
    const NodeContainer nodes(9);
    edge.Install(NodeContainer(2), nodes).Start(Seconds(1));
    Show("streams", edge.AssignStreams(3), edge.GetUser(1)->GetIndex());
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(50)));
    edge.GetCoordinator()->TraceConnectWithoutContext("RoundEnded", MakeCallback(&ShowRecord));
    RecordFirstSteps(edge.GetCoordinator(), {"RoundStarted", "NodesHalted", "ResultSent"});
    RecordFirstSteps(edge.GetUser(1),
                     {"ShareSent", "ResultReceived", "DecodingStarted", "DecodingEnded"});
    RecordFirstSteps(
        edge.GetEdge(2),
        {"ShareReceived", "SetupStarted", "SetupEnded", "ResultStarted", "ResultFinished", "Down"});
    const Callback<void, Ptr<const Packet>> onPacket([](Ptr<const Packet> packet) {
        MessageHeader header;
        packet->PeekHeader(header);
        g_firstEvents.emplace(header.kind == MessageHeader::SHARE ? "Rx" : "Tx",
                              std::to_string(header.round) + " " + std::to_string(header.symbols));
    });
    nodes.Get(2)->GetDevice(0)->TraceConnectWithoutContext("Rx", onPacket);
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/1/$ns3::codededge::RadioDevice/Tx",
                                  onPacket);
    edge.GetEdge(0)->TraceConnectWithoutContext(
        "Drop",
        Callback<void, Ptr<const Packet>, DropReason>(
            [](Ptr<const Packet> packet, DropReason reason) {
                Show("drop", packet->GetSize(), static_cast<int>(reason));
            }));
    edge.GetEdge(0)->Receive(Create<Packet>(3));

    const AnswerCallback onAnswer = [](const Answer& answer) {
        Show("answer", answer.round, answer.user, answer.values[1]);
    };
    edge.ScheduleRounds(3, 0, {{1, 1}, {0.5, -1}}, onAnswer);
    edge.ScheduleRound(Seconds(1.1), {}, onAnswer);
    edge.ScheduleRound(Seconds(101));
    edge.ScheduleRound(Seconds(201));
    for (uint32_t node = 0; node < 7; ++node)
    {
        Simulator::Schedule(Seconds(100), &EdgeApplication::Fail, edge.GetEdge(node));
        Simulator::Schedule(Seconds(200), &EdgeApplication::Recover, edge.GetEdge(node));
    }
    edge.StopWhenDone();
    Simulator::Run();
    Show("end", Simulator::Now().GetSeconds(), edge.GetCoordinator()->CountUnfinishedRounds());
    Simulator::Destroy();
    ShowMonitor(monitor);
}

void
UseFading()
{
    const auto channel = CreateObject<FadingChannel>();
    channel->SetAttribute("Snr", DoubleValue(15));
    channel->SetAttribute("CoherenceTime", TimeValue(MilliSeconds(5)));
    channel->SetAttribute("ReferenceLoss", DoubleValue(50));
    channel->SetAttribute("PropagationLossModel",
                          StringValue("ns3::LogDistancePropagationLossModel"));
    uint64_t draws = 0;
    channel->TraceConnectWithoutContext(
        "ChannelDrawn",
        Callback<void, const Matrix<std::complex<double>>&>(
            [&](const Matrix<std::complex<double>>& /* matrix */) { ++draws; }));
    const NodeContainer users(4);
    const NodeContainer nodes(9);
    MobilityHelper().Install(NodeContainer(users, nodes));
    CodedEdgeHelper edge(MakePaperDesign());
    edge.SetSetupTimes({0, 0, 0, 100, 200, 300, 400, 500, INFINITY});
    edge.Install(users, nodes, CreateObject<RadioTransport>(channel));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(30, 0.3);
    Simulator::Run();
    Simulator::Destroy();
    ShowMonitor(monitor);
    Show("draws", draws);
}

void
UseSockets()
{
    const NodeContainer user(1);
    const NodeContainer nodes(9);
    InternetStackHelper().Install(NodeContainer(user, nodes));
    const auto transport = CreateObject<SocketTransport>();
    transport->SetAttribute("SegmentSize", UintegerValue(500));
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    for (uint32_t node = 0; node < 9; ++node, addresses.NewNetwork())
    {
        const auto link = addresses.Assign(wire.Install(user.Get(0), nodes.Get(node)));
        transport->SetEdgeAddress(node, link.GetAddress(1));
    }
    CodedEdgeHelper edge(MakePaperDesign());
    edge.Install(user, nodes, transport);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(3);
    Simulator::Run();
    std::ostringstream text;
    monitor->Print(text);
    Show("sockets", text.str().substr(0, text.str().find('\n')));
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    Scenario scenario;
    scenario.decodingCost = DecodingCost::ERASURE;
    uint32_t count = 0;
    double real = 0;
    std::string choice = "a";
    std::string path;
    Options options("script", "Uses the API.");
    options.AddScenario(scenario);
    options.AddCount("count", "a count", count, 0, 9);
    options.AddReal("real", "a real", real, 0, 1);
    options.AddChoice("choice", "a choice", choice, {"a", "b"});
    options.AddFile("file", "a file", path);
    options.Add("text", "a text", "none", [](const std::string& text) { Show("text", text); });
    const std::map<std::string, std::string> attributes = options.Parse(argc, argv);
    std::cout.precision(10);
    Show("options", scenario.gamma, count, real, choice, path, attributes.size());

    UseMathematics(scenario);
    UseIdealNetwork(scenario);
    for (const auto& [name, text] : g_firstEvents)
    {
        Show(name, text);
    }
    UseFading();
    UseSockets();
}

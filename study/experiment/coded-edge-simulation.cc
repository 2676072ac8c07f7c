// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-simulation.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-answers.h"
#include "ns3/coded-edge-captures.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-progress.h"
#include "ns3/coded-edge-records.h"
#include "ns3/coded-edge-run-files.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-timeline-recorder.h"
#include "ns3/double.h"
#include "ns3/node-list.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The keys of the report's "scenario" that come from settings.
Json
DescribeOptions(const RunSetup& setup, bool hasHooks)
{
    const Settings& settings = setup.settings;
    Json options{{"network", setup.GetNetwork().name}};
    if (setup.GetNetwork().usesSockets)
    {
        options["transport"] = settings.GetText("transport");
    }
    if (settings.IsSpecified("duration"))
    {
        options["duration"] = *settings.GetNumber("duration");
    }
    for (const char* name : {"positions", "setupTrace", "arrivalTimes"})
    {
        if (settings.IsSpecified(name))
        {
            options[name] = settings.GetPath(name);
        }
    }
    if (!hasHooks || settings.IsSpecified("select")) // a hook may set its own selector
    {
        options["select"] = settings.GetText("select");
    }
    options["perRound"] =
        settings.IsSpecified("perRound") ? Json(*settings.GetCount("perRound")) : Json();
    if (settings.IsSpecified("setupTimes"))
    {
        options["setupTimes"] = setup.GetSetupTimes();
    }
    if (!setup.speeds.empty())
    {
        options["speeds"] = setup.speeds;
    }
    if (!setup.attributes.empty())
    {
        options["attributes"] = setup.attributes;
    }
    return options;
}

class Simulation
{
  public:
    Simulation(RunSetup& setup, const SimulationRequest& request)
        : m_setup(setup),
          m_settings(setup.settings),
          m_request(request),
          m_helper(setup.design.plan ? CodedEdgeHelper(*setup.design.plan, setup.scenario)
                                     : CodedEdgeHelper(setup.design.single, setup.scenario)),
          m_result{.description = {}, .stats = RunStats(setup.scenario)}
    {
    }

    RunResult Run()
    {
        Install();
        const Ptr<RoundMonitor> monitor = m_helper.InstallMonitor();
        ConnectTraces();
        ScheduleRequests();
        if (m_settings.IsSpecified("pcap"))
        {
            m_request.files->captures = OpenCaptures(m_network, m_settings.GetPath("pcap"));
        }
        const Json objectOptions = DescribeObjects();
        Simulator::Run();
        Simulator::Destroy();
        m_progress.Erase();

        m_result.stats = monitor->GetStats();
        m_result.timeline = m_timeline ? DrawSvg(m_timeline->GetTimeline()) : "";
        RunDescription description = monitor->GetDescription();
        description.isScript = false;
        description.isSearched = m_setup.design.isSearched;
        description.measuredOn =
            m_settings.IsSpecified("precision") ? m_setup.DescribeMeasuredData() : "";
        description.options.update(
            DescribeOptions(m_setup, m_request.hooks.beforeInstall != nullptr));
        description.options.update(objectOptions);
        if (m_setup.HasCustomSetupTimes())
        {
            description.rates.setup.reset();
        }
        m_answers->Finish(m_result, description);
        m_result.description = ToJson(description);
        return std::move(m_result);
    }

  private:
    void Install()
    {
        Require(NodeList::GetNNodes() == 0,
                "an experiment creates its own nodes, so call it before any node exists, or after "
                "Simulator::Destroy");
        m_setup.DrawMissingPayload();
        Payload& payload = m_setup.payload;
        m_setup.Configure(m_helper);
        m_answers.emplace(m_setup);
        if (!payload.model.GetEntries().empty())
        {
            m_helper.SetModel(std::move(payload.model));
        }
        if (payload.layered)
        {
            m_layerCount = payload.layered->layers.size();
            for (size_t step = 0; step < payload.layered->CountSteps(); ++step)
            {
                const Layer& layer = payload.layered->GetStep(step);
                m_cumulativeWork.push_back(
                    (m_cumulativeWork.empty() ? 0 : m_cumulativeWork.back()) +
                    (layer.isLookup ? 0 : layer.CountMultiplyAdds()));
            }
            m_helper.SetLayeredModel(std::move(*payload.layered));
        }
        if (m_request.hooks.beforeInstall)
        {
            m_request.hooks.beforeInstall(m_helper, m_settings);
        }
        m_network = m_setup.Install(m_helper, m_setup.serverCount);
        m_helper.AssignStreams(0);
        for (const double liar : m_settings.GetNumbers("liars"))
        {
            m_helper.GetEdge(static_cast<uint32_t>(liar) - 1)
                ->SetAttribute("Lies", BooleanValue(true));
        }
        if (m_request.hooks.afterInstall)
        {
            m_request.hooks.afterInstall(m_helper, m_settings);
        }
    }

    void ConnectTraces()
    {
        const Ptr<RoundCoordinator> source = m_helper.GetCoordinator();
        source->TraceConnectWithoutContext("RoundEnded",
                                           MakeCallback(&Simulation::OnRoundEnded, this));
        source->TraceConnectWithoutContext("RequestEnded",
                                           MakeCallback(&Simulation::OnRequestEnded, this));
        if (m_request.keepsLatencies)
        {
            m_result.latencies.emplace_back();
            source->TraceConnectWithoutContext("InferenceEnded",
                                               MakeCallback(&Simulation::RecordLatency, this));
        }
        if (m_settings.IsSpecified("timeline"))
        {
            const NetworkType& type = m_setup.GetNetwork();
            const UploadSlots radioSlots =
                type.needsPositions ? UploadSlots::VARIABLE : UploadSlots::FIXED;
            m_timeline.emplace(m_helper,
                               m_setup.design.single,
                               type.usesSockets ? UploadSlots::NONE : radioSlots);
        }
    }

    void ScheduleRequests()
    {
        RealMatrix inputs = std::move(m_setup.payload.inputs);
        const AnswerCallback onAnswer = m_answers->MakeAnswerCallback();
        const double rate = *m_settings.GetNumber("arrivalRate");
        if (!m_setup.arrivals.empty())
        {
            m_helper.ScheduleArrivals(m_setup.arrivals, std::move(inputs), onAnswer);
        }
        else if (m_duration && m_isPerUser)
        {
            m_helper.ScheduleRequestsFor(Seconds(*m_duration), rate, std::move(inputs), onAnswer);
        }
        else if (m_duration)
        {
            m_helper.ScheduleRoundsFor(Seconds(*m_duration), rate, std::move(inputs), onAnswer);
        }
        else if (m_isPerUser)
        {
            m_helper.ScheduleRequests(m_roundCount, rate, std::move(inputs), onAnswer);
        }
        else
        {
            m_helper.ScheduleRounds(m_roundCount, rate, std::move(inputs), onAnswer);
        }
        if (m_duration) // without any arrival, no round would end and stop the simulator
        {
            Simulator::ScheduleNow([coordinator = m_helper.GetCoordinator()] {
                if (coordinator->CountUnfinishedRequests() == 0)
                {
                    Simulator::Stop();
                }
            });
        }
        m_helper.StopWhenDone();
    }

    /// The options that attributes and hooks can change are read from the objects.
    Json DescribeObjects() const
    {
        Json options = Json::object();
        if (m_setup.GetNetwork().usesSockets)
        {
            BooleanValue encrypts;
            m_network.transport->GetAttribute("Encrypt", encrypts);
            options["encrypt"] = encrypts.Get();
        }
        PointerValue download;
        DoubleValue snr;
        if (m_network.transport->GetAttributeFailSafe("Download", download) &&
            download.GetObject() && download.GetObject()->GetAttributeFailSafe("Snr", snr))
        {
            options["snr"] = snr.Get();
        }
        std::vector<uint32_t> liars;
        for (uint32_t server = 0; server < m_setup.serverCount; ++server)
        {
            BooleanValue lies;
            m_helper.GetEdge(server)->GetAttribute("Lies", lies);
            if (lies.Get())
            {
                liars.push_back(server + 1);
            }
        }
        options["liars"] = liars;
        options["verify"] = m_settings.GetNumber("verify").value_or(liars.size()) > 0;
        return options;
    }

    /// InferenceEnded numbers its records in arrival order.
    void RecordLatency(const RoundRecord& record)
    {
        std::vector<double>& latencies = m_result.latencies.front();
        latencies.resize(std::max<size_t>(latencies.size(), record.round), INFINITE_TIME);
        latencies[record.round - 1] = record.latency;
    }

    void WriteRow(std::optional<OutputFile> RunFiles::* file,
                  std::string& buffer,
                  const std::string& row) const
    {
        if (m_request.files != nullptr)
        {
            WriteIfOpen(m_request.files->*file, row);
        }
        else
        {
            buffer += m_request.hasRunColumn
                          ? AppendCsvCell(row, std::to_string(RngSeedManager::GetRun()))
                          : row;
        }
    }

    /// Sockets and bearers exist only once a round has ended.
    void CheckAttributesOnce()
    {
        if (!std::exchange(m_hasCheckedAttributes, true) && m_request.checksAttributes)
        {
            RequireEffect(m_setup.attributes, m_network, m_setup.GetNetwork().usesSockets);
        }
    }

    void OnRoundEnded(const RoundRecord& record)
    {
        CheckAttributesOnce();
        if (m_writesRecords)
        {
            RoundRecord padded = record;
            padded.setupTimes.resize(m_request.recordedServerCount,
                                     std::numeric_limits<double>::quiet_NaN());
            WriteRow(&RunFiles::records,
                     m_result.records,
                     FormatRecord(padded, m_request.recordsLayer));
        }
        // One inference of a large model takes long, so its layers count as progress too.
        const size_t step = record.pass * m_layerCount + record.layer;
        if (step + 1 < m_cumulativeWork.size() && !m_isPerUser)
        {
            ShowProgress(m_cumulativeWork[step] / m_cumulativeWork.back());
        }
    }

    void OnRequestEnded(const RequestRecord& record)
    {
        if (!m_offloads)
        {
            CheckAttributesOnce();
        }
        if (m_writesRequests)
        {
            WriteRow(&RunFiles::requests, m_result.requests, FormatRequest(record));
        }
        m_answers->OnRequestEnded();
        if (++m_endedRequestCount % m_setup.scenario.users == 0)
        {
            ShowProgress(0);
        }
    }

    void ShowProgress(double inferenceFraction)
    {
        const double endedRounds =
            static_cast<double>(m_endedRequestCount) / m_setup.scenario.users;
        m_progress.Update(m_duration ? std::min(1.0, Simulator::Now().GetSeconds() / *m_duration)
                                     : (endedRounds + inferenceFraction) / m_roundCount);
    }

    RunSetup& m_setup;
    const Settings& m_settings;
    const SimulationRequest& m_request;
    // Each request reads these, and a lookup by name would be slow.
    const std::optional<double> m_duration = m_settings.GetNumber("duration");
    const uint32_t m_roundCount = m_setup.CountRounds();
    const bool m_isPerUser = m_setup.IsPerUser();
    const bool m_offloads = CountOffloaded(m_setup.design.AsPlan()) > 0;
    const bool m_writesRecords = m_settings.IsSpecified("records");
    const bool m_writesRequests = m_settings.IsSpecified("requests");

    CodedEdgeHelper m_helper;
    Network m_network;
    RunResult m_result;
    std::optional<AnswerCollector> m_answers;
    std::optional<TimelineRecorder> m_timeline;
    std::vector<double> m_cumulativeWork; ///< multiply-adds up to and including each step
    size_t m_layerCount = 0;
    uint64_t m_endedRequestCount = 0;
    bool m_hasCheckedAttributes = false;
    ProgressLine m_progress{"simulating"};
};

} // namespace

RunResult
Simulate(RunSetup& setup, const SimulationRequest& request)
{
    return Simulation(setup, request).Run();
}

} // namespace ns3::codededge

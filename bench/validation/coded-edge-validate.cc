// SPDX-License-Identifier: GPL-2.0-only

// Compares the latencies that `run` predicts with those of real processes; see docs/validation.md.

#include "coded-edge-real-link.h"
#include "coded-edge-real-round.h"
#include "coded-edge-validation-report.h"

#include "ns3/coded-edge-calibration.h"
#include "ns3/coded-edge-experiment.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-options.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-processes.h"
#include "ns3/coded-edge-progress.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <format>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

using namespace ns3::codededge;

namespace
{

constexpr std::array LINK_CAPS{20e6, 50e6, 200e6, 0.0};
constexpr std::array USER_SLOWDOWNS{1U, 8U};

/// Each of `shareCount` shares goes to `partCount` servers, which divide W among them.
Design
MakeDesign(uint32_t shareCount, uint32_t partCount, uint32_t blocksPerServer)
{
    const uint32_t blockCount = partCount * blocksPerServer;
    Design design{.shares = shareCount,
                  .threshold = shareCount,
                  .dataBlocks = blockCount,
                  .codedBlocks = blockCount};
    for (uint32_t server = 0; server < shareCount * partCount; ++server)
    {
        NodeAssignment& node = design.nodes.emplace_back();
        node.shares = {server % shareCount};
        for (uint32_t index = 0; index < blocksPerServer; ++index)
        {
            node.blocks.push_back(server / shareCount * blocksPerServer + index);
        }
    }
    return design;
}

/// Cycles through the designs, the links and the users. Sizes are log-uniform from 512 to 6144.
ValidationCase
DrawCase(uint32_t index, Random& random)
{
    struct Variant
    {
        const char* name;
        Design design;
        uint64_t prime = Field::PRIME_31;
    };

    // Five designs and four links are coprime, so 20 cases have every pair.
    const std::array<Variant, 5> variants{{
        {.name = "two-servers", .design = MakeDesign(2, 1, 1)},
        {.name = "four-blocks", .design = MakeDesign(2, 1, 4)},
        {.name = "wide-field", .design = MakeDesign(2, 1, 1), .prime = Field::PRIME_61},
        {.name = "two-colluders", .design = MakeDesign(3, 1, 1)},
        {.name = "half-storage", .design = MakeDesign(2, 2, 1)},
    }};
    const Variant& variant = variants[index % variants.size()];
    const auto drawSize = [&] {
        return 4 * static_cast<uint32_t>(128 * std::pow(12, random.DrawUniformReal()));
    };
    return {.designName = variant.name,
            .workload = {.rows = drawSize(),
                         .cols = drawSize(),
                         .design = variant.design,
                         .prime = variant.prime,
                         .userSlowdown =
                             USER_SLOWDOWNS[index / LINK_CAPS.size() % USER_SLOWDOWNS.size()]},
            .linkCap = LINK_CAPS[index % LINK_CAPS.size()]};
}

/// Runs `job` in a child process that has a link of its own.
Json
RunOnLink(double linkCap, const std::function<Json()>& job)
{
    Json result;
    RunInProcesses(
        1,
        1,
        [&](uint32_t) {
            EnterNetworkNamespace(linkCap);
            return job().dump();
        },
        [&](uint32_t, const std::string& text) { result = Json::parse(text); });
    return result;
}

/// Calibrates and probes on first use, and predicts from those figures alone.
class Predictor
{
  public:
    /// Simulates the case as `run` does. Its report repeats that as a scenario file.
    void Predict(ValidationCase& entry, const std::string& reportPath)
    {
        const RealWorkload& workload = entry.workload;
        const auto serverCount = static_cast<uint32_t>(workload.design.nodes.size());
        const std::string designPath = entry.designName + ".json";
        workload.design.Save(designPath);
        const LinkEstimate link = GetLink(entry.linkCap);
        const Report report =
            Experiment(
                {{"users", "1"},
                 {"rows", std::to_string(workload.rows)},
                 {"cols", std::to_string(workload.cols)},
                 {"design", designPath},
                 {"storage", "1"},
                 {"field", std::to_string(workload.prime)},
                 {"userDevice", SaveDevice(1, workload.userSlowdown)},
                 {"nodeDevice", SaveDevice(serverCount, 1)},
                 {"uplink", std::format("{:.0f}bps", link.bitsPerSecond)},
                 {"rtt", std::format("{:.1f}us", 1e6 * link.rttSeconds)},
                 {"setupTimes", JoinStrings(std::vector<std::string>(serverCount, "0"), ",")},
                 {"rounds", "1"}})
                .Run();
        report.Write(reportPath);
        entry.offload.predictedSeconds = report.GetNumber("/seconds/mean");
        entry.local.predictedSeconds = report.GetNumber("/alternatives/local/seconds");
    }

  private:
    LinkEstimate GetLink(double linkCap)
    {
        if (!m_links.contains(linkCap))
        {
            const Json figures = RunOnLink(linkCap, [] {
                const LinkEstimate link = ProbeLink();
                return Json{link.bitsPerSecond, link.rttSeconds};
            });
            m_links[linkCap] = {.bitsPerSecond = figures[0], .rttSeconds = figures[1]};
        }
        return m_links[linkCap];
    }

    /// @return the path of the device file
    std::string SaveDevice(uint32_t processCount, uint32_t slowdown)
    {
        if (!m_devices.contains(processCount))
        {
            m_devices[processCount] = CalibrateDevice({.processes = processCount});
        }
        Device device = m_devices[processCount];
        for (double* rate : {&device.rate,
                             &*device.fieldRate,
                             &*device.wideFieldRate,
                             &*device.memoryBandwidth,
                             &*device.cacheBandwidth,
                             &*device.cipherRate})
        {
            *rate /= slowdown;
        }
        const std::string path =
            std::format("device-{}-processes-slowdown-{}.json", processCount, slowdown);
        device.Save(path);
        return path;
    }

    std::map<double, LinkEstimate> m_links; ///< by cap
    std::map<uint32_t, Device> m_devices;   ///< by the number of processes
};

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t caseCount = 40;
    uint32_t seed = 1;
    std::string directory = "validation";
    Options options(
        "coded-edge-validate",
        "Compares predicted latencies with those of real processes. It needs an idle machine.");
    options.AddCount("cases", "combinations of shape, design, link and user", caseCount, 1, 1000);
    options.AddCount("seed", "selects the shapes", seed, 0, UINT32_MAX);
    options.AddFile("outputDir", "directory for the devices, reports, tables and plot", directory);
    Require(options.Parse(argc, argv).empty(),
            "ns-3's attributes have no effect on real processes");
    std::filesystem::create_directories(directory);
    std::filesystem::current_path(directory);
    PlotFile plot("validation.svg");

    ProgressLine progress("validating");
    Random random(seed);
    Predictor predictor;
    std::vector<ValidationCase> cases;
    for (uint32_t index = 0; index < caseCount; ++index)
    {
        cases.push_back(DrawCase(index, random));
        predictor.Predict(cases.back(), std::format("case-{}.json", index + 1));
        progress.Update(0.5 * (index + 1) / caseCount);
    }
    // All predictions are stored before the first real round.
    WriteFile("predictions.csv", FormatCsv(cases, false));

    for (uint32_t index = 0; index < caseCount; ++index)
    {
        ValidationCase& entry = cases[index];
        entry.offload.measuredSeconds =
            RunOnLink(entry.linkCap, [&] { return MeasureOffloadSeconds(entry.workload); });
        entry.local.measuredSeconds = MeasureLocalSeconds(entry.workload);
        progress.Update(0.5 + 0.5 * (index + 1) / caseCount);
    }
    progress.Erase();
    WriteFile("results.csv", FormatCsv(cases, true));
    DrawPredictions(cases, plot);
    PrintNow(FormatSummary(cases));
}

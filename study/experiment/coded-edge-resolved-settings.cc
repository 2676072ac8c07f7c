// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-resolved-settings.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-decoder-settings.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-onnx.h"
#include "ns3/coded-edge-precision.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-setting-checks.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The devices of `role`, which is "user" or "node". A device's name as its rate resets `rate`.
std::vector<Device>
LoadDevices(const Settings& settings, const std::string& role, std::optional<double>& rate)
{
    std::vector<Device> devices;
    if (const Device* named = FindBuiltInDevice(settings.GetText(role + "Rate")))
    {
        devices.push_back(*named);
        rate.reset();
    }
    else if (const std::string text = settings.GetPath(role + "Device"); !text.empty())
    {
        for (const std::string& name : role == "node" ? SplitString(text, ',') : std::vector{text})
        {
            devices.push_back(Device::Load(name));
        }
    }
    return devices;
}

/// Uniform between -1 and 1.
RealMatrix
DrawReals(size_t rowCount, size_t columnCount, uint64_t substream = 0)
{
    Require(uint64_t{rowCount} * columnCount <= limits::MATRIX_ENTRIES,
            "a random {} x {} matrix is past the limit of {} entries",
            rowCount,
            columnCount,
            limits::MATRIX_ENTRIES);
    Random random(GetRunSeed(), substream);
    RealMatrix matrix(rowCount, columnCount);
    std::generate_n(matrix[0], rowCount * columnCount, [&] {
        return 2 * random.DrawUniformReal() - 1;
    });
    return matrix;
}

OnnxOptions
GetOnnxOptions(const Settings& settings)
{
    OnnxOptions options;
    options.batchAxis = static_cast<int>(settings.GetNumber("batchAxis").value_or(FIND_BATCH_AXIS));
    const std::vector<std::string> entries = SplitString(settings.GetText("inputSizes"), ',');
    const std::vector<double> sizes = settings.GetNumbers("inputSizes");
    for (size_t index = 0; index < sizes.size(); ++index)
    {
        const std::string name = entries[index].substr(0, entries[index].rfind('='));
        Require(options.inputSizes.emplace(name, sizes[index]).second,
                "--inputSizes specifies {} twice",
                QuoteString(name));
    }
    return options;
}

} // namespace

ResolvedSettings::ResolvedSettings(Settings specified, Program program)
    : settings(std::move(specified)),
      field(HasDataFiles() ? Field::PRIME_61 : Field::PRIME_31)
{
    CheckSettings(settings, program);
    CheckDecoderSettings(settings, program);
    Require(!GetNetwork().needsPositions || settings.IsSpecified("positions"),
            "--network={} needs --positions, a table or an ns-2 movement file with the users, "
            "then the servers",
            GetNetwork().name);
    std::set<std::string> specifiedSymbols;
    for (const Settings::Entry& entry : settings.ListSpecified())
    {
        if (const SettingRow* row = FindSettingRow(entry.name))
        {
            row->Assign(entry.text, scenario, rates);
            specifiedSymbols.insert(entry.name);
        }
    }
    if (HasCustomSetupTimes())
    {
        specifiedSymbols.insert("eta");
    }
    if (const auto devices = LoadDevices(settings, "user", rates.userRate); !devices.empty())
    {
        rates.userDevice = devices.front();
    }
    rates.nodeDevices = LoadDevices(settings, "node", rates.nodeRate);
    scenario.encrypts = settings.GetNumber("encrypt").value_or(GetNetwork().usesSockets) == 1;
    rates.ApplyDefaults(scenario, specifiedSymbols, GetNetwork().HasOwnRates());
    scenario.hasRealUnits = rates.HasRealUnits();
    if (settings.IsSpecified("field"))
    {
        field = Field(ParseCount(settings.GetText("field")).value());
    }
    speeds = settings.GetNumbers("speeds");
}

void
ResolvedSettings::ReadPayloadFiles()
{
    const DataFile inputs = GetDataFile(settings, "inputs");
    if (settings.IsSpecified("generate"))
    {
        payload = ReadDecoderPayload(settings, inputs);
    }
    else if (settings.IsSpecified("model"))
    {
        payload = ReadOnnxPayload(settings.GetPath("model"), inputs, GetOnnxOptions(settings));
    }
    else
    {
        payload = ReadPayload(GetDataFile(settings, "matrix"), inputs, {});
    }

    const auto takeSize =
        [this](const char* name, uint32_t& size, size_t actual, const char* file) {
            Require(!settings.IsSpecified(name) || size == actual,
                    "--{}={} contradicts {}, which gives {}; leave the option out",
                    name,
                    size,
                    settings.GetPath(file),
                    actual);
            size = static_cast<uint32_t>(actual);
        };
    if (settings.IsSpecified("matrix"))
    {
        takeSize("rows", scenario.rows, payload.model.GetRows(), "matrix");
        takeSize("cols", scenario.cols, payload.model.GetCols(), "matrix");
    }
    if (settings.IsSpecified("inputs"))
    {
        Require(payload.inputs.GetRows() <= limits::USERS,
                "{}: has {} rows, past the limit of {} users",
                settings.GetPath("inputs"),
                payload.inputs.GetRows(),
                limits::USERS);
        takeSize("users", scenario.users, payload.inputs.GetRows(), "inputs");
        if (!payload.layered)
        {
            takeSize("cols", scenario.cols, payload.inputs.GetCols(), "inputs");
        }
    }
}

void
ResolvedSettings::DrawMissingPayload()
{
    const bool hasModel = payload.layered || payload.model.GetRows() > 0;
    const bool hasInputs = payload.inputs.GetRows() > 0;
    if (hasInputs && !hasModel)
    {
        payload.model = DrawReals(scenario.rows, scenario.cols);
    }
    if (hasModel && !hasInputs)
    {
        payload.inputs = payload.layered
                             ? DrawInputs(*payload.layered, scenario.users, GetRunSeed())
                             : DrawReals(scenario.users, scenario.cols);
    }
}

void
ResolvedSettings::SelectField(const ModelPlan& plan)
{
    const std::optional<double> precision = settings.GetNumber("precision");
    if (!precision)
    {
        return;
    }
    if (!HasDataFiles())
    {
        payload.model = DrawReals(scenario.rows, scenario.cols, 1); // independent of the inputs
    }
    DrawMissingPayload();
    LayeredModel matrix;
    matrix.layers.push_back({"W", std::move(payload.model)});
    const FieldTrial trial = ChooseFieldForPlan(payload.layered ? *payload.layered : matrix,
                                                payload.inputs,
                                                *precision,
                                                plan,
                                                scenario);
    payload.model = std::move(matrix.layers[0].weights);
    field = trial.field;
    roundingError = trial.error;
    scenario.precision = *precision;
    scenario.largestOutput = trial.largestOutput;
}

void
ResolvedSettings::Complete(uint32_t serverCount)
{
    Require(speeds.empty() || speeds.size() == serverCount,
            "--speeds has {} for {}; it needs one for each",
            FormatCount(speeds.size(), "speed"),
            FormatCount(serverCount, "node"));
    Require(rates.nodeDevices.size() <= 1 || rates.nodeDevices.size() == serverCount,
            "--nodeDevice has {} for {}; it needs one for all, or one for each",
            FormatCount(rates.nodeDevices.size(), "device"),
            FormatCount(serverCount, "node"));
    setupTrace = ReadSetupTrace(GetDataFile(settings, "setupTrace"),
                                serverCount,
                                settings.GetText("setupTraceUnit"));
    positions = ReadPositions(GetDataFile(settings, "positions"), scenario.users, serverCount);
    scenario = rates.Normalize(scenario, field);
}

Network
ResolvedSettings::Install(CodedEdgeHelper& helper, uint32_t serverCount) const
{
    helper.SetField(field.GetPrime());
    // A plan that offloads nothing has one idle server, to which a column for each does not apply.
    if (setupTrace.size() == 1 || setupTrace.size() == serverCount)
    {
        helper.SetSetupTrace(setupTrace);
    }
    std::optional<Time> rtt;
    if (rates.rtt)
    {
        rtt = Seconds(*rates.rtt);
    }
    Network network = BuildNetwork(GetNetwork().name, scenario.users, serverCount, positions, rtt);
    if (settings.IsSpecified("transport"))
    {
        network.transport->SetAttribute("Protocol", StringValue("ns3::UdpSocketFactory"));
    }
    if (settings.IsSpecified("encrypt") && GetNetwork().usesSockets)
    {
        network.transport->SetAttribute("Encrypt",
                                        BooleanValue(settings.GetNumber("encrypt") == 1));
    }
    if (const std::optional<double> snr = settings.GetNumber("snr"))
    {
        PointerValue download;
        network.transport->GetAttribute("Download", download);
        download.GetObject()->SetAttribute("Snr", DoubleValue(*snr));
    }
    helper.Install(network.users, network.edges, network.transport).Start(network.startTime);
    for (uint32_t server = 0; server < std::min<size_t>(serverCount, speeds.size()); ++server)
    {
        helper.GetEdge(server)->SetAttribute("Speed", DoubleValue(speeds[server]));
    }
    return network;
}

const NetworkType&
ResolvedSettings::GetNetwork() const
{
    return GetNetworkType(settings.GetText("network"));
}

bool
ResolvedSettings::HasDataFiles() const
{
    return settings.IsSpecified("matrix") || settings.IsSpecified("model") ||
           settings.IsSpecified("inputs");
}

bool
ResolvedSettings::HasCustomSetupTimes() const
{
    return settings.IsSpecified("setupTimes") || settings.IsSpecified("setupTrace") ||
           settings.IsSpecified("ns3::codededge::EdgeApplication::SetupTime");
}

std::string
ResolvedSettings::DescribeMeasuredData() const
{
    const bool hasModel = settings.IsSpecified("matrix") || settings.IsSpecified("model");
    return std::format("{}{}",
                       settings.IsSpecified("inputs") ? "the given inputs" : "random inputs",
                       hasModel ? "" : " and a random W");
}

DataFile
GetDataFile(const Settings& settings, const std::string& name)
{
    DataFile file{.path = settings.GetPath(name), .option = name, .format = {}};
    if (settings.IsSpecified(name + "Header"))
    {
        file.format.header = settings.GetText(name + "Header") == "yes";
    }
    if (settings.IsSpecified(name + "Index"))
    {
        file.format.index = settings.GetText(name + "Index") == "yes";
    }
    if (settings.IsSpecified(name + "Decimal"))
    {
        file.format.decimal = settings.GetText(name + "Decimal") == "comma" ? ',' : '.';
    }
    return file;
}

Ns3Options
GetNs3Options(const Settings& settings)
{
    Ns3Options options;
    for (const Settings::Entry& entry : settings.GetEntries())
    {
        if (FindSettingRow(entry.name) == nullptr)
        {
            options[entry.name] = entry.text;
        }
    }
    return options;
}

uint64_t
GetRunSeed()
{
    return Random(RngSeedManager::GetSeed(), RngSeedManager::GetRun()).DrawUint64();
}

} // namespace ns3::codededge

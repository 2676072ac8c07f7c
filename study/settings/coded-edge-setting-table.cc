// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-generation.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-selector-types.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

// The table of settings. To add a setting, add a row here, and read it where it takes effect.
// A row with no defaultText has the default `auto`.

namespace
{

using Kind = ValueType::Kind;
using Role = SettingRow::Role;
using Scope = SettingRow::Scope;
using Precondition = SettingRow::Precondition;
using Rows = std::vector<SettingRow>;

double
ParseField(const std::string& text)
{
    return static_cast<double>(Field(ToCount(text, 2, (uint64_t{1} << 62) - 1)).GetPrime());
}

std::vector<std::string>
ListSelectorNames()
{
    std::vector<std::string> names(SELECTOR_TYPES.size());
    std::ranges::transform(SELECTOR_TYPES, names.begin(), &SelectorType::name);
    return names;
}

/// The index of a selector's name, or -1 for a list of servers.
double
ParseSelection(const std::string& text)
{
    if (text.find_first_of("0123456789") != 0)
    {
        return static_cast<double>(ToChoiceIndex(text, ListSelectorNames()));
    }
    for (const std::string& server : SplitString(text, ','))
    {
        ToCount(server, 1, limits::NODES);
    }
    return -1;
}

double
ParseNetwork(const std::string& text)
{
    return static_cast<double>(ToChoiceIndex(GetNetworkType(text).name, ListNetworks()));
}

/// Holds if the setting `name` has one of `values`, which are separated by spaces.
Precondition
RequireValue(const std::string& name, const std::string& values)
{
    const std::vector<std::string> list = SplitString(values, ' ');
    return {.holds =
                [=](const Settings& settings) {
                    return std::ranges::contains(list, settings.GetText(name));
                },
            .reason = std::format("it needs --{}={}", name, JoinStrings(list, " or "))};
}

Precondition
RequireSetting(const std::string& name)
{
    return {.holds = [=](const Settings& settings) { return settings.IsSpecified(name); },
            .reason = "it needs --" + name};
}

Precondition
RequireNetwork(bool (*holds)(const NetworkType&), const char* reason)
{
    return {.holds =
                [=](const Settings& settings) {
                    return holds(GetNetworkType(settings.GetText("network")));
                },
            .reason = reason};
}

Precondition
RequireSockets()
{
    return RequireNetwork([](const NetworkType& type) { return type.usesSockets; },
                          "it needs a network of sockets, such as --network=wifi");
}

Precondition
RequireSocketsOrDevice()
{
    const auto holds = [](const Settings& settings) {
        return RequireSockets().holds(settings) || settings.IsSpecified("userDevice") ||
               settings.IsSpecified("nodeDevice") ||
               FindBuiltInDevice(settings.GetText("userRate")) != nullptr ||
               FindBuiltInDevice(settings.GetText("nodeRate")) != nullptr;
    };
    return {.holds = holds,
            .reason = RequireSockets().reason + ", or --userDevice or --nodeDevice"};
}

Precondition
RequireRateFromSettings()
{
    return RequireNetwork([](const NetworkType& type) { return !type.HasOwnRates(); },
                          "the network has its own rates");
}

/// Where `auto` names one number, it differs from that number in being unspecified.
Rows
ListScenarioRows()
{
    const ValueType symbol = MakeRealType(); // Scenario::Check limits it
    return {
        {.name = "users",
         .type = MakeCountType(1, limits::USERS),
         .help = "number of users, u; auto is the rows of the inputs, or else 9",
         .target = &Scenario::users},
        {.name = "rows",
         .type = MakeCountType(1, limits::DIMENSION),
         .help = "rows of W, m; auto is the file's, or else 600",
         .target = &Scenario::rows,
         .excludes = "model"},
        {.name = "cols",
         .type = MakeCountType(1, limits::DIMENSION),
         .help = "columns of W, r; auto is the file's, or else 50",
         .target = &Scenario::cols,
         .excludes = "model"},
        {.name = "storage",
         .type = {.parse = ToFraction},
         .help = "fraction of W that a node can store, mu; auto is 2/3, or 1 for the code plain",
         .target = &Scenario::storage},
        {.name = "privacy",
         .type = MakeCountType(0, limits::NODES),
         .help = "maximum number of colluding nodes, z; auto is 1, or 0 for the code plain and the "
                 "scheme nonprivate",
         .target = &Scenario::privacy},
        {.name = "gamma",
         .type = symbol,
         .help =
             "normalized time to send one symbol for each user; auto follows uplink, or else is 1",
         .target = &Scenario::gamma,
         .precondition = RequireRateFromSettings()},
        {.name = "downloadGamma",
         .type = symbol,
         .help = "the same for results alone; auto follows downlink, or else is gamma",
         .target = &Scenario::downloadGamma,
         .precondition = RequireRateFromSettings()},
        {.name = "tau",
         .type = symbol,
         .help = "seconds per normalized unit, in which a node multiplies one row; auto follows "
                 "nodeRate, or else is 0.0005",
         .target = &Scenario::tau},
        {.name = "eta",
         .type = symbol,
         .help = "inverse of the mean setup time in seconds; auto follows setup, or else is 0.5",
         .target = &Scenario::eta,
         .excludes = "setupTimes setupTrace ns3::codededge::EdgeApplication::SetupTime"},
        {.name = "delta",
         .type = symbol,
         .help = "how many times slower than a node a user computes; auto follows userRate, or "
                 "else is 3",
         .target = &Scenario::delta},
        {.name = "fieldCost",
         .type = symbol,
         .help = "plain multiply-adds that take as long as one in the field, c; auto is what a "
                 "device says, or 4 with real units, or else 1",
         .target = &Scenario::fieldCost},
        {.name = "deadline",
         .type = {.parse = ParseTime},
         .help = "latency past which a round is late, such as 50ms, or normalized as a bare "
                 "number; auto is no deadline with real units, or else 10000",
         .role = Role::MEASUREMENT,
         .target = &Scenario::deadline},
        {.name = "decodingCost",
         .type = MakeChoiceType("paper erasure auto"),
         .help = "how decoding is charged; auto is paper for the paper's codes in normalized units",
         .target = &Scenario::decodingCost},
        {.name = "userWork",
         .type = MakeChoiceType("auto decoding all"),
         .help = "what costs a user time; all includes masks, shares and steps between layers, and "
                 "auto is all with a userRate or a userDevice",
         .target = &Scenario::userWork},
        {.name = "upload",
         .type = MakeChoiceType("tdma multicast"),
         .help = "whether each node or each distinct share takes a slot; auto is tdma, or "
                 "multicast for the code hybrid",
         .target = &Scenario::upload},
        {.name = "shareSeeds",
         .defaultText = "false",
         .type = MakeSwitchType(),
         .help = "whether shares travel as seeds where the masks allow, so that privacy rests on a "
                 "generator",
         .target = &Scenario::shareSeeds},
    };
}

Rows
ListDeviceRows()
{
    const auto isName = [](const std::string& text) { return FindBuiltInDevice(text) != nullptr; };
    return {
        {.name = "userDevice",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE, .isName = isName},
         .help = "the user's device: a name such as esp32 or pi4, or a device file",
         .excludes = "userRate delta"},
        {.name = "nodeDevice",
         .defaultText = "none",
         .type = {.kind = Kind::FILE_LIST, .isName = isName},
         .help = "the same for all servers, or a list with one for each, such as pi5,pi5,t4",
         .excludes = "nodeRate tau"},
        {.name = "weightBits",
         .type = MakeRealType(1, 64),
         .help = "bits in which a user stores a weight; auto is as in the model's file, or else 32",
         .target = &Scenario::weightBits},
        {.name = "userMemory",
         .defaultText = "none",
         .type = {.parse = ToBytes},
         .help = "limit on the weights of a model that a user keeps, such as 8MB",
         .role = Role::MEASUREMENT,
         .target = &Scenario::userMemory,
         .precondition = RequireSetting("model")},
    };
}

Rows
ListRateRows()
{
    return {
        {.name = "nodeRate",
         .defaultText = "none",
         .type = MakePositiveType(ToComputingRate),
         .help = "a node's plain multiply-adds a second, such as 50G, or a device such as pi5",
         .target = &Rates::nodeRate,
         .excludes = "tau"},
        {.name = "userRate",
         .defaultText = "none",
         .type = MakePositiveType(ToComputingRate),
         .help = "the same for a user, such as 500M",
         .target = &Rates::userRate,
         .excludes = "delta"},
        {.name = "uplink",
         .defaultText = "none",
         .type = MakePositiveType(ToLinkRate),
         .help = "total rate of the upload channel, such as 50Mbps",
         .target = &Rates::uplink,
         .precondition = RequireRateFromSettings(),
         .excludes = "gamma"},
        {.name = "downlink",
         .defaultText = "none",
         .type = MakePositiveType(ToLinkRate),
         .help = "the same for the download; without it, that of the upload",
         .target = &Rates::downlink,
         .precondition = RequireRateFromSettings(),
         .excludes = "gamma downloadGamma"},
        {.name = "rtt",
         .defaultText = "none",
         .type = {.parse = ToSeconds},
         .help = "round-trip time, such as 20ms; over sockets, that of the wire to the servers",
         .target = &Rates::rtt,
         .excludes = "ns3::PointToPointChannel::Delay"},
        {.name = "messageOverhead",
         .defaultText = "none",
         .type = {.parse = ToSeconds},
         .help = "how much longer each user's share or result holds its channel, such as 100us",
         .target = &Rates::messageOverhead,
         .precondition = RequireNetwork([](const NetworkType& type) { return !type.usesSockets; },
                                        "a network of sockets simulates its own overhead")},
        {.name = "setup",
         .defaultText = "none",
         .type = MakePositiveType(ToSeconds),
         .help = "mean setup time, such as 20ms",
         .target = &Rates::setup,
         .excludes = "eta setupTimes setupTrace ns3::codededge::EdgeApplication::SetupTime"},
    };
}

Rows
ListDesignRows()
{
    /// @param codes the values of `code` that take this parameter
    const auto makeRow = [](const char* name, ValueType type, const char* codes, const char* help) {
        return SettingRow{.name = name,
                          .type = std::move(type),
                          .help = help,
                          .scope = Scope::RUN,
                          .precondition = RequireValue("code", codes),
                          .excludes = "design"};
    };
    const ValueType length = MakeCountType(1, limits::CODE_LENGTH);
    const ValueType nodeCount = MakeCountType(1, limits::NODES);
    const ValueType partCount = MakeCountType(1, limits::RANK_UNKNOWNS);
    return {
        {.name = "design",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "design file or plan, instead of the options below that describe a design",
         .scope = Scope::RUN},
        {.name = "code",
         .defaultText = "paper",
         .type = MakeChoiceType("paper lagrange staircase two-step matdot hybrid plain"),
         .help = "the code on x and W",
         .scope = Scope::RUN,
         .excludes = "design"},
        {.name = "scheme",
         .type = MakeChoiceType("1 2 3 all nonprivate"),
         .help = "1 stops and then downloads, 2 downloads as results come, 3 also codes W; all "
                 "(its default) and the baseline nonprivate are for optimize",
         .scope = Scope::EACH,
         .precondition = RequireValue("code", "paper"),
         .excludes = "design"},
        {.name = "nodes",
         .type = nodeCount,
         .help = "edge nodes, e",
         .scope = Scope::RUN,
         .excludes = "design"},
        makeRow("blocksPerNode", length, "paper", "blocks of W on each node, p"),
        makeRow("shares", length, "paper", "shares of each input, n"),
        makeRow("threshold", length, "paper", "shares that reveal an input, k"),
        makeRow("wait",
                MakeCountType(0, limits::TASKS),
                "paper",
                "results per block, copies included, that Scheme 1 awaits, t"),
        makeRow("dataBlocks", length, "paper lagrange hybrid", "blocks that W is cut into, k'"),
        makeRow("codedBlocks", length, "paper hybrid", "blocks after coding, n'"),
        makeRow("inputParts", partCount, "matdot", "parts that matdot cuts x into, L"),
        makeRow("replicas", nodeCount, "hybrid", "nodes that hold each block of hybrid, rho2"),
        makeRow("awaited", nodeCount, "hybrid", "finished nodes that hybrid waits for, q"),
        {.name = "sharesPerNode",
         .type = MakeLimitType(limits::CODE_LENGTH),
         .help = "maximum number of shares that a node gets, or all",
         .scope = Scope::EACH,
         .precondition = RequireValue("code", "paper"),
         .excludes = "design"},
        makeRow("decoder", MakeChoiceType("peeling rank"), "paper", "how users decode"),
        {.name = "dealing",
         .defaultText = "paper",
         .type = MakeChoiceType("paper modulo"),
         .help = "how shares are dealt if they are fewer than the nodes",
         .scope = Scope::RUN,
         .precondition = RequireValue("code", "paper"),
         .excludes = "design"},
    };
}

Rows
ListSearchRows()
{
    return {
        {.name = "maxNodes",
         .defaultText = "9",
         .type = MakeCountType(1, limits::SEARCH_NODES),
         .help = "maximum number of edge nodes",
         .scope = Scope::OPTIMIZE},
        {.name = "family",
         .defaultText = "free",
         .type = MakeChoiceType("free paper linear"),
         .help = "designs to search",
         .scope = Scope::OPTIMIZE},
        {.name = "reading",
         .defaultText = "literal",
         .type = MakeChoiceType("literal third"),
         .help = "of the paper's family; the third is a fit to its figures",
         .scope = Scope::OPTIMIZE,
         .precondition = RequireValue("family", "paper"),
         .excludes = "sharesPerNode"},
        {.name = "objective",
         .defaultText = "mean",
         .type = MakeChoiceType("mean p99 deadline energy"),
         .help = "what to minimize: a statistic of the latency, or the user's mean energy",
         .scope = Scope::OPTIMIZE},
        {.name = "samples",
         .defaultText = "32768",
         .type = MakeCountType(1, limits::ROUNDS),
         .help = "samples on which the best candidates are compared",
         .scope = Scope::OPTIMIZE},
        {.name = "effort",
         .defaultText = "1",
         .type = MakeRealType(0, 1000),
         .help = "scales the work that a search spends on local moves",
         .scope = Scope::OPTIMIZE},
    };
}

Rows
ListLoadRows()
{
    return {
        {.name = "rounds",
         .type = MakeCountType(1, limits::ROUNDS),
         .help = "rounds in a run, or requests of each user; auto is 1000, 10 over sockets, 1 with "
                 "generate, and fewer in the race of optimize",
         .scope = Scope::EACH,
         .role = Role::MEASUREMENT,
         .excludes = "duration"},
        {.name = "runs",
         .type = MakeCountType(1, 10'000),
         .help = "independent runs, with RngRun counting up; auto is 1, or at most 32 in the race "
                 "of optimize",
         .scope = Scope::EACH,
         .role = Role::MEASUREMENT},
        {.name = "duration",
         .defaultText = "none",
         .type = {.parse = ParseDuration},
         .help = "simulated time for which requests arrive, such as 100s, instead of rounds",
         .scope = Scope::RUN,
         .role = Role::MEASUREMENT},
        {.name = "arrivalRate",
         .defaultText = "0",
         .type = MakeRealType(0, 1e12),
         .help = "Poisson arrivals per simulated second; 0 to ask whenever a round may open",
         .scope = Scope::RUN},
        {.name = "arrivalTimes",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "table of the times at which requests arrive; a column user says who asks",
         .scope = Scope::RUN,
         .excludes = "arrivalRate"},
        {.name = "arrivalTimesUnit",
         .type = MakeChoiceType("ns us ms s min h"),
         .help = "the unit of those times; auto is the file's own, or else s",
         .scope = Scope::RUN,
         .precondition = RequireSetting("arrivalTimes")},
        {.name = "arrivals",
         .defaultText = "together",
         .type = MakeChoiceType("together perUser"),
         .help = "whether all users ask at once, or each independently",
         .scope = Scope::RUN},
        {.name = "inFlight",
         .defaultText = "1",
         .type = MakeLimitType(limits::ROUNDS),
         .help = "rounds that may be open at once, or all",
         .scope = Scope::RUN,
         .attribute = "ns3::codededge::RoundCoordinator::InFlight"},
        {.name = "pads",
         .defaultText = "0",
         .type = MakeCountType(0, 1'000'000),
         .help = "pads that each user makes in idle time",
         .scope = Scope::RUN,
         .attribute = "ns3::codededge::PadStock::Size"},
    };
}

Rows
ListServerRows()
{
    return {
        {.name = "setupTimes",
         .defaultText = "none",
         .type = MakeListType({.parse = ParseTime}),
         .help = "fixed setup times, one per node, normalized or such as 5ms; inf is a dead node",
         .scope = Scope::RUN,
         .excludes = "ns3::codededge::EdgeApplication::SetupTime"},
        {.name = "setupTrace",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "table of measured setup times, with one column or one per node",
         .excludes = "setupTimes ns3::codededge::EdgeApplication::SetupTime"},
        {.name = "setupTraceUnit",
         .type = MakeChoiceType("ns us ms s min h"),
         .help = "the unit of those times; auto is the file's own, or else s",
         .precondition = RequireSetting("setupTrace")},
        {.name = "speeds",
         .defaultText = "none",
         .type = MakeListType(MakeRealType(1e-6, 1e6)),
         .help = "each node's speed, such as 1,1,0.5; at 2 a task takes half the time",
         .excludes = "ns3::codededge::EdgeApplication::Speed"},
        {.name = "liars",
         .defaultText = "none",
         .type = MakeListType(MakeCountType(1, limits::NODES)),
         .help = "nodes that add an error to every result, such as 2,5",
         .scope = Scope::RUN},
        {.name = "verify",
         .type = MakeSwitchType(),
         .help = "whether users check each result; auto is true where a node lies",
         .scope = Scope::RUN,
         .attribute = "ns3::codededge::ResultVerifier::Enabled"},
        {.name = "pool",
         .type = MakeCountType(1, limits::NODES),
         .help = "servers, of which the j-th plays node j mod e of the design; auto is e",
         .scope = Scope::RUN},
        {.name = "select",
         .defaultText = "all",
         .type = {.parse = ParseSelection},
         .help = std::format("each round's servers: {}, or a list such as 1,3,4",
                             JoinStrings(ListSelectorNames(), ", ")),
         .scope = Scope::RUN},
        {.name = "perRound",
         .type = MakeCountType(1, limits::NODES),
         .help =
             "servers to select, or more if those cannot finish; auto is e, or the pool for all",
         .scope = Scope::RUN},
    };
}

Rows
ListNetworkRows()
{
    return {
        {.name = "network",
         .defaultText = "ideal",
         .type = {.parse = ParseNetwork, .listChoices = ListNetworks},
         .help = "what carries the packets"},
        {.name = "positions",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "table of x and y or of latitude and longitude, or an ns-2 movement file: the "
                 "users, then the servers",
         .precondition = RequireNetwork([](const NetworkType& type) { return type.needsPositions; },
                                        "it needs --network=physical")},
        {.name = "transport",
         .defaultText = "tcp",
         .type = MakeChoiceType("tcp udp"),
         .help = "the protocol over sockets",
         .precondition = RequireSockets(),
         .attribute = "ns3::codededge::SocketTransport::Protocol"},
        {.name = "encrypt",
         .type = MakeSwitchType(),
         .help = "whether messages over sockets are encrypted; auto is true there. On other "
                 "networks, true charges devices for it",
         .precondition = RequireSocketsOrDevice(),
         .attribute = "ns3::codededge::SocketTransport::Encrypt"},
        {.name = "snr",
         .type = MakeRealType(-30, 300),
         .help = "mean SNR in dB of the fading network; auto is 20. It sets only what zero-forcing "
                 "loses, and gamma sets the rate",
         .precondition = RequireValue("network", "fading"),
         .excludes = "ns3::codededge::FadingChannel::Snr"},
    };
}

Rows
ListPayloadRows()
{
    const auto parseAxis = [](const std::string& text) {
        return IsNone(text) ? -1 : static_cast<double>(ToCount(text, 0, 15));
    };
    const auto parseSize = [](const std::string& text) {
        Require(text.contains('='), "expected NAME=SIZE, such as height=224");
        return static_cast<double>(ToCount(text.substr(text.rfind('=') + 1), 1, limits::DIMENSION));
    };
    Rows rows{
        {.name = "matrix",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "file with W; random if none"},
        {.name = "model",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "ONNX file with a neural network, instead of W; optimize also takes the "
                 "config.json of a language model",
         .excludes = "matrix"},
        {.name = "batchAxis",
         .type = {.parse = parseAxis},
         .help = "the axis of the model's input, from 0, that counts samples; none if a user "
                 "supplies all of it",
         .precondition = RequireSetting("model")},
        {.name = "inputSizes",
         .type = MakeListType({.parse = parseSize}),
         .help = "free sizes of the model's inputs, such as height=224,width=224; auto takes them "
                 "from the shapes in the file of inputs",
         .precondition = RequireSetting("model")},
        {.name = "generate",
         .defaultText = "none",
         .type = MakeCountType(1, Generation::MAX_TOKENS),
         .help = "tokens that each request generates, if the model is a decoder or its config.json",
         .precondition = RequireSetting("model"),
         .excludes = "batchAxis inputSizes"},
        {.name = "promptLength",
         .type = MakeCountType(1, Generation::MAX_TOKENS),
         .help = "tokens of a random prompt; auto is the length of a row of the inputs",
         .precondition = RequireSetting("generate")},
        {.name = "inputs",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "file with one user's x per row, or .npz file with a model's inputs by name; "
                 "random if none",
         .role = Role::MEASUREMENT},
        {.name = "field",
         .type = {.parse = ParseField},
         .help = "the prime q; auto is 2^61 - 1 with files and 2^31 - 1 without"},
        {.name = "precision",
         .defaultText = "none",
         .type = {.parse = ParsePrecision},
         .help = "take the smallest field whose rounding error is under this fraction of the "
                 "largest output, such as 1e-3, and pack its symbols",
         .excludes = "field"},
    };
    for (const std::string table : {"matrix", "inputs", "setupTrace", "positions", "arrivalTimes"})
    {
        const auto addRow = [&](const char* aspect, const char* choices, const std::string& help) {
            rows.push_back({.name = table + aspect,
                            .type = MakeChoiceType(choices),
                            .help = std::format("{} the file of {}", help, table),
                            .scope = table == "arrivalTimes" ? Scope::RUN : Scope::SHARED,
                            .role = Role::MEASUREMENT,
                            .precondition = RequireSetting(table)});
        };
        addRow("Header", "no yes", "whether a line names the columns in");
        addRow("Index", "no yes", "whether the first column names the rows in");
        addRow("Decimal", "point comma", "the decimal mark in");
    }
    return rows;
}

Rows
ListOutputRows()
{
    const auto makeFileRow =
        [](const char* name, const char* help, Scope scope, Precondition precondition = {}) {
            return SettingRow{.name = name,
                              .defaultText = "none",
                              .type = {.kind = Kind::OUTPUT_FILE},
                              .help = help,
                              .scope = scope,
                              .precondition = std::move(precondition)};
        };
    Rows rows{
        {.name = "scenario",
         .defaultText = "none",
         .type = {.kind = Kind::INPUT_FILE},
         .help = "JSON file of options by name, or a report or saved design; the command line wins "
                 "over it"},
        {.name = "compare",
         .defaultText = "none",
         .type = {.kind = Kind::FILE_LIST},
         .help = "design or scenario files, separated by commas, to run on the same draws",
         .scope = Scope::RUN},
        {.name = "statistic",
         .defaultText = "mean",
         .type = MakeChoiceType("mean p50 p95 p99"),
         .help = "what the plot and the differences are about",
         .scope = Scope::RUN},
        {.name = "format",
         .defaultText = "text",
         .type = MakeChoiceType("text json csv"),
         .help = "form of the report"},
        {.name = "describe",
         .defaultText = "false",
         .type = MakeSwitchType(),
         .help = "whether to list the model's layers, and simulate nothing",
         .scope = Scope::RUN,
         .precondition = RequireSetting("model"),
         .excludes = "output records requests timeline picture pcap cdf"},
        makeFileRow("output",
                    "CSV file for what the users decoded, one W x per row; or .npz file for a "
                    "model's outputs by name",
                    Scope::RUN),
        makeFileRow("records", "CSV file with one row per round", Scope::RUN),
        makeFileRow("requests", "CSV file with one row per request", Scope::RUN),
        makeFileRow("timeline", "SVG file with a picture of the first round", Scope::RUN),
        makeFileRow("picture",
                    "file for a picture of the design in run, and of the plan in optimize",
                    Scope::EACH),
        makeFileRow("pcap", "prefix of packet captures over sockets", Scope::RUN, RequireSockets()),
        makeFileRow("plot",
                    "svg, png, pdf or plt file for the latency over a sweep; any option takes a "
                    "list a,b,c or a range start:stop:step",
                    Scope::EACH),
        makeFileRow("cdf",
                    "svg, png, pdf or plt file for the distribution of the latency",
                    Scope::RUN),
        makeFileRow("map",
                    "svg, png, pdf or plt file for a map of what wins over link rate and user "
                    "rate, or round trip with generate",
                    Scope::OPTIMIZE),
        makeFileRow("save", "file for the winning design or plan", Scope::OPTIMIZE),
        {.name = "shard",
         .defaultText = "1/1",
         .type = {.parse = ParseShard},
         .help = "i/N for a part of the sweep, or auto under Open MPI, MPICH or Slurm"},
        {.name = "merge",
         .defaultText = "none",
         .type = {.kind = Kind::FILE_LIST},
         .help = "files of saved JSON lines, separated by commas, to report instead of new work"},
        {.name = "partial",
         .defaultText = "false",
         .type = MakeSwitchType(),
         .help = "whether a merge continues if points of a sweep are missing",
         .precondition = RequireSetting("merge")},
        {.name = "threads",
         .type = MakeCountType(1, limits::THREADS),
         .help = "threads or processes to use, which changes no result"},
        {.name = "kernel",
         .type = MakeChoiceType(JoinStrings(ListKernels(), " ")),
         .help = "code for matrix products, all with the same results",
         .scope = Scope::RUN},
    };
    for (SettingRow& row : rows)
    {
        row.role = Role::OUTPUT;
    }
    return rows;
}

} // namespace

std::deque<SettingRow>&
GetSettingRows()
{
    static std::deque<SettingRow> table = [] {
        std::deque<SettingRow> rows;
        for (const auto listRows : {ListScenarioRows,
                                    ListDeviceRows,
                                    ListRateRows,
                                    ListDesignRows,
                                    ListSearchRows,
                                    ListLoadRows,
                                    ListServerRows,
                                    ListNetworkRows,
                                    ListPayloadRows,
                                    ListOutputRows})
        {
            rows.append_range(listRows());
        }
        return rows;
    }();
    return table;
}

} // namespace ns3::codededge

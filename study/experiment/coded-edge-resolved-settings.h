// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-ns3-options.h"
#include "ns3/coded-edge-settings.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// What both programs make of their shared settings: the scenario, the data and the network.
struct ResolvedSettings
{
    /// Checks the settings, and reads only device files. `scenario` lacks the files' sizes and the
    /// rates.
    ResolvedSettings(Settings specified, Program program);

    /// Reads W or the model and the inputs, which set the sizes of `scenario`.
    void ReadPayloadFiles();

    /// With the setting `precision`, selects the field. W and inputs that no file gave are drawn.
    /// @param plan its designs must hold in the field; layers that it lacks count as offloaded
    void SelectField(const ModelPlan& plan);

    /// Reads the setup trace and the positions, and converts the rates. Call it last.
    void Complete(uint32_t serverCount);

    /// Draws W or the inputs from the current RngRun, if a file gave only the other.
    void DrawMissingPayload();

    /// Builds the network, and installs the first `serverCount` servers on it.
    /// @return the network, which must outlive the simulation
    Network Install(CodedEdgeHelper& helper, uint32_t serverCount) const;

    const NetworkType& GetNetwork() const;
    bool HasDataFiles() const;
    /// Whether a setting other than `eta` and `setup` gives the setup times.
    bool HasCustomSetupTimes() const;
    /// The data on which the precision is measured, such as "random inputs".
    std::string DescribeMeasuredData() const;

    Settings settings;
    Scenario scenario;
    Rates rates;
    Field field;
    Payload payload;
    double roundingError = NO_ESTIMATE; ///< in the field that SelectField chose
    std::vector<double> speeds;
    std::vector<std::vector<double>> setupTrace;
    Positions positions;
};

/// The file that the setting `name` gives, with the settings of its format.
DataFile GetDataFile(const Settings& settings, const std::string& name);

/// The attributes and global values among the settings.
Ns3Options GetNs3Options(const Settings& settings);

/// A seed that follows RngSeed and RngRun.
uint64_t GetRunSeed();

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

struct Device;

/// How the users' decoding is charged; see docs/model.md.
enum class DecodingCost
{
    PAPER,   ///< the paper's operation count, which includes an error locator
    ERASURE, ///< erasure decoding only; linear designs are always charged this way
    AUTO     ///< PAPER for the paper's codes in normalized units, and otherwise ERASURE
};

/// How shares reach the nodes on the ideal and the fading network; see docs/model.md.
enum class Upload
{
    TDMA,     ///< a slot for each share of each node
    MULTICAST ///< each distinct share once, to all its holders
};

/// What costs a user time and energy; see docs/model.md.
enum class UserWork
{
    AUTO,     ///< ALL where the user's rate is given in real units, and else DECODING
    DECODING, ///< decoding, and any checks and pads
    ALL       ///< also masks, shares, and the steps between layers
};

/**
 * The conditions under which a design runs: the sizes, the rates and the colluders. The defaults
 * are the paper's. Times are normalized, one unit being tau seconds.
 *
 * @code
 * Scenario scenario;
 * scenario.privacy = 2;
 * scenario.gamma = 0.5;
 * CodedEdgeHelper edge(MakePaperDesign({}, scenario), scenario);
 * @endcode
 */
struct Scenario
{
    uint32_t users = 9;       ///< u
    uint32_t rows = 600;      ///< m, the rows of W
    uint32_t cols = 50;       ///< r, the columns of W
    double storage = 2.0 / 3; ///< mu, the part of W that a node can store
    double gamma = 1;         ///< time to send one symbol for each user
    double tau = 0.0005;      ///< seconds in which a node multiplies one row for all users
    double eta = 0.5;         ///< the inverse of the mean setup time in seconds
    double delta = 3;         ///< time in which a user multiplies one row
    uint32_t privacy = 1;     ///< z, the maximum number of colluding nodes
    double deadline = 1e4;    ///< a round with a greater latency misses it; may be infinite
    DecodingCost decodingCost = DecodingCost::AUTO; ///< how decoding is charged
    Upload upload = Upload::TDMA;                   ///< how shares are sent
    std::optional<double> downloadGamma{};          ///< if given, gamma is that of the upload alone
    double fieldCost = 1; ///< c, the plain multiply-adds that take as long as one in the field
    UserWork userWork = UserWork::AUTO; ///< what users are charged for
    bool isPlain = false; ///< x goes in the clear, and needs no field; see MakePlainScenario
    /// As many shares as the masks allow travel as seeds of 16 bytes. Privacy then rests on the
    /// generator that expands them; see docs/precision.md.
    bool shareSeeds = false;
    /// s, the width of a field symbol in bits. A helper and Rates::Normalize set it.
    uint32_t symbolBits = 31;
    double rtt = 0; ///< the round-trip time of the link; each message is delayed by half of it
    double messageOverhead = 0; ///< each user's share or result holds its channel this much longer
    /// Set by Rates::Normalize if a user or node rate is given. Blocks are then padded to an
    /// integer number of rows, and the plain offload sends values instead of field symbols.
    bool hasRealUnits = false;
    /// The bits of a weight at the user; by default those in the model's file, or 32.
    std::optional<double> weightBits{};
    std::optional<double> userMemory{}; ///< the maximum bytes of weights that a user may keep
    /// Whether devices are charged for encrypting shares and results. Sockets override it.
    bool encrypts = false;

    /// @cond INTERNAL
    static constexpr double MAX_GAMMA = 1e9;

    /// Set by Rates::Normalize; null for a bare rate. The servers have one device, or one each.
    std::shared_ptr<const Device> userDevice{};
    std::shared_ptr<const std::vector<Device>> nodeDevices{};
    double referenceRate = 0; ///< the `rate` of the server to which tau and fieldCost refer
    /// Of all layers, from SetModelSize. If they are 0, a round's matrix is the whole model.
    double modelWeights = 0;
    double modelBytes = 0;
    bool hasIdealLinks = true;    ///< whether gamma alone decides how long a message takes
    bool minimizesEnergy = false; ///< makes an Evaluator return GetSearchCost for the latency

    /// If above 0, symbols are bit-packed, and this bounds the error relative to the largest
    /// output.
    double precision = 0;
    double largestOutput = 0; ///< for the inputs with which the field was selected

    /// The rows and the columns of W in one channel. A convolution is split between channels only.
    uint32_t rowsPerChannel = 1;
    uint32_t colsPerChannel = 1;

    /// The rows of all data blocks: m. Real units pad each block to an integer number of channels.
    uint64_t CountPaddedRows(uint32_t dataBlocks) const;
    /// The symbols of a share: r / L, padded in the same way.
    double GetShareLength(uint32_t inputParts) const;

    /// The fieldCost of the user's device, which may differ from that of the servers.
    double GetUserFieldCost() const;

    bool PacksSymbols() const
    {
        return precision > 0;
    }

    /// @endcond

    /// @throws Error naming the first member that is out of range
    void Check() const;

    /// @return the time to send one symbol of a result to each user
    double GetDownloadGamma() const;

    /// @return decodingCost, with AUTO resolved as for a design with the paper's codes
    DecodingCost GetDecodingCost() const;

    /// @return the mean setup time, normalized: 1 / (eta tau)
    double GetMeanSetupTime() const;

    /**
     * @param dataBlocks the number of blocks into which W is split
     * @return how many blocks of that size a node may hold
     */
    uint32_t GetCapacity(uint32_t dataBlocks) const;
};

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-arrival.h"
#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-onnx.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// Reads the data files of an experiment. ReadMatrix documents the formats.

namespace ns3::codededge
{

/// A data file and how to read it.
struct DataFile
{
    std::string path;     ///< FILE or FILE:NAME; empty for none
    std::string option{}; ///< the option that names the file, such as "inputs"; used in messages
    TableFormat format{};
};

/// The FILE of FILE:NAME. The path of an existing file is not split at its colons.
std::string GetDataFilePath(const std::string& path);

/// W, or a layered model in its place, and the users' inputs. A part with no file is empty.
struct Payload
{
    RealMatrix model;
    std::optional<LayeredModel> layered;
    RealMatrix inputs; ///< one user's x in each row
};

/**
 * Reads W and the inputs so that both have the same columns. If both name their columns, those of
 * x are matched to W's by name. A column named label or id is skipped unless both name it.
 *
 * @param layered the model that takes the inputs, if `matrix` has no path
 * @throws Error if a file is invalid or ambiguous, or if the shapes do not match
 */
Payload ReadPayload(const DataFile& matrix,
                    const DataFile& inputs,
                    std::optional<LayeredModel> layered);

/**
 * Reads an ONNX model and its inputs. A model with several inputs takes an .npz file with an array
 * for each, by name, and with the users along the first axis. Free sizes that `options` does not
 * specify come from the arrays' shapes.
 *
 * @throws Error as ReadOnnx and ReadPayload do
 */
Payload ReadOnnxPayload(const std::string& modelPath,
                        const DataFile& inputs,
                        OnnxOptions options = {});

/// Whether the module was built with libzip, which reads and writes .npz files.
bool CanReadNpz();

/**
 * The bytes of an .npz file with an array of int64 or float64 for each tensor. The users are its
 * first axis, which replaces a first axis of size 1.
 *
 * @param rows for each user, the concatenation of the tensors
 * @param tensors such as LayeredModel::outputTensors
 * @throws Error if the module was built without libzip
 */
std::string FormatNpz(const RealMatrix& rows, const std::vector<NamedTensor>& tensors);

/**
 * Reads measured setup times, as the overload in coded-edge-setup-trace.h does.
 *
 * @param unit of the times for which the file has none; empty or "auto" if not specified
 * @return one column, or one for each node, in seconds; empty if `file` has no path
 */
std::vector<std::vector<double>> ReadSetupTrace(const DataFile& file,
                                                uint32_t nodeCount,
                                                const std::string& unit);

/**
 * Reads a column of arrival times, and a column named user if there is one. docs/files.md gives the
 * rules.
 *
 * @code
 * edge.ScheduleArrivals(ReadArrivalTimes({"arrivals.csv"}, users.GetN()));
 * @endcode
 *
 * @param file the table; its users count from 1
 * @param userCount the number of users
 * @param unit of the times for which the file has none; empty or "auto" if not specified
 * @throws Error if a time is negative, or earlier than the same user's previous one
 */
std::vector<Arrival> ReadArrivalTimes(const DataFile& file,
                                      uint32_t userCount,
                                      const std::string& unit = "");

/// Where the users and then the servers are. InstallPositions gives them to ns-3's nodes.
struct Positions
{
    RealMatrix coordinates{};  ///< at the start, a row for each: x, y and optionally z in metres
    bool isGeographic = false; ///< whether latitude and longitude in degrees replace x and y
    std::string movements{};   ///< the commands of an ns-2 movement file; empty if nothing moves
};

/**
 * Reads a table with a row for each user and then each server, or an ns-2 movement file with such
 * nodes. docs/files.md gives the rules.
 *
 * @return no coordinates if `file` has no path
 * @throws Error if the file has another number of nodes, or an unknown unit or command
 */
Positions ReadPositions(const DataFile& file, size_t userCount, size_t serverCount);

} // namespace ns3::codededge

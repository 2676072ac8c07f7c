// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace ns3::codededge::graph
{

/**
 * The bytes of a tensor that ONNX keeps in a second file. A model may come from anyone, so only
 * regular files in or below its directory are opened, or that of a symbolic link that leads to it.
 * @param keys ONNX's location, offset and length
 * @param size the bytes that the tensor's shape and type call for
 * @throws Error naming the cause
 */
std::string ReadExternalData(const std::string& modelPath,
                             std::map<std::string, std::string> keys,
                             uint64_t size);

} // namespace ns3::codededge::graph

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"

#include <cstdint>
#include <string>

namespace ns3::codededge
{

/// What one request asks of a language model. Each count is from 1 to MAX_TOKENS.
struct Generation
{
    static constexpr uint32_t MAX_TOKENS = 8192;

    uint32_t promptLength = 1; ///< the tokens that the first pass reads
    uint32_t tokenCount = 1;   ///< the tokens that are generated, with one pass for each
};

/**
 * Reads a decoder from an ONNX file, as a model of which one request is a whole generation.
 * docs/language-models.md lists the inputs and outputs that the file must have, and the limits.
 *
 * x is the ids of the prompt's tokens. The output is the id of each new token, which is the one
 * with the largest logit, and then the logit of each.
 *
 * @code
 * edge.SetLayeredModel(ReadDecoder("decoder.onnx", {.promptLength = 3, .tokenCount = 12}));
 * @endcode
 *
 * @throws Error naming the file and the cause, as ReadOnnx does, or if it has no decoder
 */
LayeredModel ReadDecoder(const std::string& path, const Generation& generation);

/**
 * Reads the shapes of a decoder from a Hugging Face `config.json`. The layers are those that
 * ReadDecoder finds in an export, but they have no weights. So the model can be planned, and cannot
 * be simulated.
 *
 * @throws Error naming the file and the key, or the `model_type` if it is not supported
 */
LayeredModel ReadDecoderConfiguration(const std::string& path, const Generation& generation);

/// @internal The same from the file's text.
LayeredModel ParseDecoderConfiguration(const std::string& text,
                                       const std::string& path,
                                       const Generation& generation);

} // namespace ns3::codededge

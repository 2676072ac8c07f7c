// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder-settings.h"

#include "ns3/coded-edge-generation.h"
#include "ns3/coded-edge-text.h"

#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <locale>
#include <optional>
#include <string>

namespace ns3::codededge
{

namespace
{

bool
NamesConfiguration(const Settings& settings)
{
    return boost::iends_with(settings.GetPath("model"), ".json", std::locale::classic());
}

} // namespace

void
CheckDecoderSettings(const Settings& settings, Program program)
{
    Require(!settings.IsSpecified("generate") || settings.IsSpecified("promptLength") ||
                settings.IsSpecified("inputs"),
            "--generate needs a prompt: --inputs with its token ids, or --promptLength");
    if (!NamesConfiguration(settings))
    {
        return;
    }
    const std::string path = settings.GetPath("model");
    Require(settings.IsSpecified("generate"),
            "{} is a language model's configuration, which needs --generate and --promptLength",
            path);
    Require(program == Program::OPTIMIZE || settings.GetNumber("describe") == 1,
            "{} has no weights to simulate; plan it with optimize, or give run the ONNX file",
            path);
    for (const char* name : {"network", "precision"})
    {
        Require(!settings.IsSpecified(name),
                "--{} needs weights, and {} has none; give --model the ONNX file, or specify {}",
                name,
                path,
                name == std::string("network") ? "--uplink and --rtt" : "--field");
    }
}

Payload
ReadDecoderPayload(const Settings& settings, const DataFile& prompts)
{
    Payload payload = ReadPayload({}, prompts, std::nullopt);
    const size_t givenLength = payload.inputs.GetCols();
    const Generation generation{
        .promptLength =
            settings.GetCount("promptLength").value_or(static_cast<uint32_t>(givenLength)),
        .tokenCount = *settings.GetCount("generate")};
    Require(prompts.path.empty() || generation.promptLength == givenLength,
            "--promptLength={} contradicts {}, which has {} in each row; leave the option out",
            generation.promptLength,
            prompts.path,
            FormatCount(givenLength, "token"));
    const std::string path = settings.GetPath("model");
    payload.layered = NamesConfiguration(settings) ? ReadDecoderConfiguration(path, generation)
                                                   : ReadDecoder(path, generation);
    const auto vocabularySize = static_cast<double>(payload.layered->inputRanges.front());
    for (size_t index = 0; index < payload.inputs.GetEntries().size(); ++index)
    {
        const double id = payload.inputs.GetEntries()[index];
        Require(id >= 0 && id < vocabularySize && id == std::floor(id),
                "{}: row {}, column {} is {}, but a token id is an integer from 0 to {}",
                prompts.path,
                index / givenLength + 1,
                index % givenLength + 1,
                id,
                vocabularySize - 1);
    }
    return payload;
}

} // namespace ns3::codededge

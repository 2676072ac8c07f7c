// SPDX-License-Identifier: GPL-2.0-only

// Any input gives an Error, or a device, design or plan that round-trips through JSON. A design
// that passes Check also has the requested privacy, and finishes a round with and without masks.
// Any stored lines of a sweep give an Error, or merge.

#include "fuzz-target.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-error.h"
#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-generation.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-merge.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-privacy.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

using namespace ns3::codededge;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string bytes(data, data + size);
    for (const Program program : {Program::RUN, Program::OPTIMIZE})
    {
        ExpectUnlessRejected([&] { return !MergeLines({{"NAME", bytes}}, program).lines.empty(); });
    }
    try
    {
        const Json object = ParseJson(DecodeText(bytes, "NAME"), "NAME");
        if (object.contains("rate"))
        {
            const Json written = ToJson(ToDevice(object, "NAME"));
            Expect(ToJson(ToDevice(written, "NAME")) == written);
            return 0;
        }
        if (object.contains("model_type"))
        {
            const Generation generation{.promptLength = 3, .tokenCount = 2};
            const LayeredModel model = ParseDecoderConfiguration(object.dump(), "NAME", generation);
            Expect(model.layers.size() % 4 == 2 && model.layers.back().CountWeights() > 0);
            return 0;
        }
        if (object.contains("layers"))
        {
            const Json written = ToJson(ToPlan(object, "NAME"));
            Expect(ToJson(ToPlan(written, "NAME")) == written);
            return 0;
        }
        const Design design = ToDesign(object, "NAME");
        Expect(ToDesign(ToJson(design), "NAME") == design);
        if (design.shares * design.codedBlocks > 10'000) // valid, but slow
        {
            return 0;
        }
        // A tiny field makes rows dependent that otherwise are not.
        const Field field = size % 4 == 0 ? Field(7) : design.GetDefaultField();
        design.Check({}, field);
        Expect(FindPrivacyLevel(design, field) >= 1);
        const std::vector<double> setupTimes(design.nodes.size());
        Expect(std::isfinite(Evaluator(design, {}, field).GetLatency(setupTimes)));
        Expect(
            std::isfinite(Evaluator(MakeUnmaskedDesign(design), {}, field).GetLatency(setupTimes)));
    }
    catch (const Error& error)
    {
        Expect(*error.what() != '\0');
    }
    return 0;
}

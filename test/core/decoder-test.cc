// SPDX-License-Identifier: GPL-2.0-only

#include "onnx-fixture.h"
#include "test-support.h"

#include "ns3/coded-edge-generation.h"
#include "ns3/coded-edge-json.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

constexpr const char* DECODER_DIRECTORY = CODED_EDGE_ROOT "/examples/data/decoder/";

class DecoderModels : public Onnx
{
  protected:
    /// Three tokens with an embedding of two values. The cache is the embeddings so far, and the
    /// logits are the embedding times the tensor `head`, which `rest` must define.
    static std::string MakeGraph(const std::string& rest)
    {
        return Input({0, 0}, "input_ids", INT64) + Input({0, 0, 2}, "past_key_values.0.key") +
               Weights("table", {3, 2}, {1, 0, 0, 2, 3, 3}) +
               Op("Gather", {"table", "input_ids"}, "h") +
               Op("Concat",
                  {"past_key_values.0.key", "h"},
                  "present.0.key",
                  Field(5, Field(1, "axis") + Field(3, 1))) +
               rest + Output("logits") + Output("present.0.key");
    }

    static std::string MakeTiedHead(const std::string& from = "h")
    {
        return Op("Transpose", {"table"}, "head") + Op("MatMul", {from, "head"}, "logits");
    }

    LayeredModel ReadGraph(const std::string& graph, const Generation& generation = {2, 2}) const
    {
        return ReadDecoder(m_directory.Write("m.onnx", File(graph)), generation);
    }
};

TEST_F(DecoderModels, SelectTheLargestLogitOfTheLastPosition)
{
    const std::string head =
        Weights("head", {2, 3}, {0, 1, -1, 0, -1, 1}) + Op("MatMul", {"h", "head"}, "logits");
    // Token 0 has the logits 0, 1, -1, and token 1 has 0, -2, 2.
    EXPECT_EQ(ReadGraph(MakeGraph(head)).Evaluate({2, 0}), Values({1, 2, 1, 2}));
}

TEST_F(DecoderModels, MergeOnlyProductsWithTheSameInput)
{
    const LayeredModel model = ReadGraph(MakeGraph(
        Weights("W", {2, 2}, {1, 2, 3, 4}) + Weights("V", {2, 2}, {0, 1, 1, 0}) +
        Op("MatMul", {"h", "W"}, "a") + Op("MatMul", {"a", "W"}, "b") +
        Op("MatMul", {"h", "V"}, "c") + Op("Add", {"b", "c"}, "sum") + MakeTiedHead("sum")));
    ASSERT_EQ(model.layers.size(), 4);
    EXPECT_EQ(model.layers[1].weights, RealMatrix({{1, 3}, {2, 4}, {0, 1}, {1, 0}}));
    // Token 0 gives the sum (7, 11), and token 2 gives (69, 99).
    EXPECT_EQ(model.Evaluate({1, 0}), Values({2, 2, 54, 504}));
}

TEST_F(DecoderModels, FindAHeadThatIsTiedToTheEmbedding)
{
    EXPECT_TRUE(ReadGraph(MakeGraph(MakeTiedHead())).layers.back().isTied);
}

TEST_F(DecoderModels, RejectATokenOutsideTheVocabulary)
{
    const LayeredModel model = ReadGraph(MakeGraph(MakeTiedHead()));
    for (const double id : {3.0, -1.0, 0.5})
    {
        EXPECT_TRUE(Contains(GetErrorMessage([&] { model.Evaluate({0, id}); }), "from 0 to 2"));
    }
}

TEST_F(DecoderModels, RejectAGraphWithOtherInputs)
{
    const std::string graph = Input({1, 2}) + Dense() + Output();
    EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadGraph(graph); }), "a decoder takes only"));
}

TEST_F(DecoderModels, RejectLengthsPastTheLimit)
{
    EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadGraph(MakeGraph(MakeTiedHead()), {1, 8193}); }),
                         "tokenCount must be from 1 to 8192"));
}

TEST_F(DecoderModels, ReevaluateAsTheyEvaluateWhateverTheOutputsWere)
{
    const LayeredModel model =
        ReadDecoder(std::string(DECODER_DIRECTORY) + "decoder.onnx", {3, 19});
    const Values prompt{4, 5, 6};
    const Values expected = model.Evaluate(prompt);
    Values wrong = expected;
    wrong[5] = wrong[5] == 0 ? 1 : 0;
    for (const Values& outputs : {expected, wrong})
    {
        const Values actual = model.reevaluate(model, prompt, outputs);
        ASSERT_EQ(actual.size(), expected.size());
        for (size_t index = 0; index < expected.size(); ++index)
        {
            EXPECT_NEAR(actual[index], expected[index], 1e-9);
        }
    }
}

TEST_F(DecoderModels, HaveTheLayersOfTheirConfiguration)
{
    const std::string directory = DECODER_DIRECTORY;
    const Generation generation{.promptLength = 5, .tokenCount = 12};
    const LayeredModel exported = ReadDecoder(directory + "decoder.onnx", generation);
    const LayeredModel configured = ReadDecoderConfiguration(directory + "config.json", generation);
    const auto describe = [](const Layer& layer) {
        return std::tuple(layer.name,
                          layer.CountInputs(),
                          layer.CountOutputs(),
                          layer.CountWeights(),
                          layer.CountWorkAfter(),
                          layer.weightBits,
                          layer.stateBytes,
                          layer.isTied);
    };
    ASSERT_EQ(exported.CountSteps(), 10 * 12);
    ASSERT_EQ(configured.CountSteps(), 10 * 12);
    for (size_t step = 0; step < exported.CountSteps(); ++step)
    {
        EXPECT_EQ(describe(exported.GetStep(step)), describe(configured.GetStep(step)));
    }
    // Keys and values of 2 blocks, 16 wide, for 16 tokens, in 4 bytes.
    EXPECT_EQ(exported.layers[0].stateBytes, 2 * 2 * 16 * 16 * 4);
}

uint64_t
CountConfiguredWeights(const std::string& text)
{
    uint64_t count = 0;
    for (const Layer& layer : ParseDecoderConfiguration(text, "config.json", {}).layers)
    {
        count += layer.tableEntries + (layer.isTied ? 0 : layer.CountWeights());
    }
    return count;
}

TEST(DecoderConfigurations, CountTheMatricesOfGpt2)
{
    // Its 124,439,808 parameters, without 121,344 in biases and norms.
    EXPECT_EQ(CountConfiguredWeights(R"({"model_type": "gpt2", "n_embd": 768, "n_layer": 12,
        "n_head": 12, "n_inner": null, "n_positions": 1024, "vocab_size": 50257})"),
              124'439'808 - 121'344);
}

TEST(DecoderConfigurations, CountTheMatricesOfQwen3WhoseHeadsAreWiderThanItsState)
{
    // The 596,049,920 parameters of Qwen3-0.6B, without 65,536 in norms.
    EXPECT_EQ(CountConfiguredWeights(R"({"model_type": "qwen3", "hidden_size": 1024,
        "intermediate_size": 3072, "num_hidden_layers": 28, "num_attention_heads": 16,
        "num_key_value_heads": 8, "head_dim": 128, "vocab_size": 151936,
        "tie_word_embeddings": true})"),
              596'049'920 - 65'536);
}

TEST(DecoderConfigurations, NameWhatTheyReject)
{
    const Json valid = Json::parse(R"({"model_type": "mistral", "hidden_size": 8, "vocab_size": 9,
        "intermediate_size": 8, "num_hidden_layers": 1, "num_attention_heads": 2,
        "num_key_value_heads": 1})");
    for (const auto& [key, value, expected] :
         std::vector<std::tuple<const char*, Json, const char*>>{
             {"model_type", "mixtral", "model_type \"mixtral\" is not supported"},
             {"num_key_value_heads", nullptr, "lacks the key"},
             {"hidden_size", 8.5, "hidden_size must be an integer"},
             {"intermediate_size", 300'000, "600000 x 8 is past the limit"},
             {"max_position_embeddings", 4, "at most 4 tokens, but this generation needs 5"},
             {"torch_dtype", "float8", "dtype \"float8\""},
             {"quantization_config", Json::object(), "--weightBits"}})
    {
        Json file = valid;
        file[key] = value;
        const auto parse = [&] { ParseDecoderConfiguration(file.dump(), "config.json", {3, 3}); };
        EXPECT_TRUE(Contains(GetErrorMessage(parse), expected));
    }
}

} // namespace

} // namespace ns3::codededge::writer

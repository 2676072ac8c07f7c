// SPDX-License-Identifier: GPL-2.0-only

#include "data-file-support.h"

#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

/// Reads the texts as w.csv and x.csv. `selection` is appended to the path of x.
ReadResult<Payload>
ReadPayloadTexts(const std::string& w, const std::string& x, const std::string& selection = "")
{
    return CaptureRead([&](const TemporaryDirectory& directory) {
        return ReadPayload(
            {.path = directory.Write("w.csv", w), .option = "matrix", .format = {}},
            {.path = directory.Write("x.csv", x) + selection, .option = "inputs", .format = {}},
            {});
    });
}

const std::string HALF_2 = "0.5,0\n0,0.5\n";
const std::string HALF_3 = "0.5,0,0\n0,0.5,0\n0,0,0.5\n";
const std::string NAMED_W = "height,weight,age\n1,0,0\n";

TEST(Payload, MatchesColumnsByName)
{
    for (const char* x : {"age,height,weight\n30,1.8,70\n",
                          "Age, Height ,WEIGHT\n30,1.8,70\n",
                          "# age height weight\n30 1.8 70\n",
                          "age,income,height,weight\n30,5,1.8,70\n",
                          R"([{"age": 30, "height": 1.8, "weight": 70}])"})
    {
        const auto actual = ReadPayloadTexts(NAMED_W, x);
        EXPECT_EQ(actual.value.inputs, RealMatrix({{1.8, 70, 30}})) << x << actual.error;
    }
}

TEST(Payload, DistinguishesNamesByTheirOperators)
{
    EXPECT_EQ(ReadPayloadTexts("a+b,a-b\n1.5,0\n", "a-b,a+b\n5,7\n").value.inputs,
              RealMatrix({{7, 5}}));
}

TEST(Payload, MatchesNamesAcrossEncodings)
{
    const std::string w = "H\u00F6he,Breite\n1.5,0\n";
    EXPECT_EQ(ReadPayloadTexts(w, "BREITE,H\u00D6HE\n2.5,7\n").value.inputs,
              RealMatrix({{7, 2.5}}));
    EXPECT_EQ(ReadPayloadTexts(w, "Breite,H\xF6he\n2.5,7\n").value.inputs, RealMatrix({{7, 2.5}}));
}

TEST(Payload, RejectsNamesThatDoNotMatchUntilColumnsAreSelected)
{
    const std::string x = "age,height,weight_kg\n30,1.8,70\n";
    EXPECT_TRUE(Contains(ReadPayloadTexts(NAMED_W, x).error, "('weight') has no unique match"));
    EXPECT_TRUE(Contains(ReadPayloadTexts(NAMED_W, x, ":1-3").error, "no unique match"));
    EXPECT_TRUE(Contains(ReadPayloadTexts(NAMED_W, "a,b,c\n30,1.8,70\n").error, "no unique match"));
    EXPECT_EQ(ReadPayloadTexts(NAMED_W, x, ":height,weight_kg,age").value.inputs,
              RealMatrix({{1.8, 70, 30}}));
}

TEST(Payload, RejectsInputsThatLackAFeatureOfW)
{
    EXPECT_TRUE(Contains(ReadPayloadTexts("a,time\n1.5,2\n", "a\n0.5\n").error, "('time') has no"));
}

TEST(Payload, MatchesNumberedNamesByIndex)
{
    for (const char* x : {"V1,V2,V3\n30,1.8,70\n", ",0,1,2\n0,30,1.8,70\n"})
    {
        EXPECT_EQ(ReadPayloadTexts(NAMED_W, x).value.inputs, RealMatrix({{30, 1.8, 70}})) << x;
    }
}

TEST(Payload, KeepsAColumnThatBothFilesName)
{
    for (const std::string name : {"user", "id", "label"})
    {
        const auto actual = ReadPayloadTexts(name + ",system,idle\n1,2,3\n4,5,6\n",
                                             name + ",system,idle\n0.5,0.25,0.25\n");
        EXPECT_EQ(actual.value.model, RealMatrix({{1, 2, 3}, {4, 5, 6}})) << actual.error;
        EXPECT_EQ(actual.value.inputs, RealMatrix({{0.5, 0.25, 0.25}}));
    }
}

TEST(Payload, RejectsAMissingValueInAFeatureNamedLikeALabel)
{
    EXPECT_TRUE(
        Contains(ReadPayloadTexts("user,idle\nNaN,2\n4,5\n", "user,idle\n0.5,1\n").error, "'NaN'"));
}

TEST(Payload, KeepsANamedFeatureThatCounts)
{
    EXPECT_EQ(ReadPayloadTexts("a,b\n1,0.5\n2,0.25\n", "b,a\n7,1.5\n").value.inputs,
              RealMatrix({{1.5, 7}}));
}

TEST(Payload, SkipsALabelIfTheRestFits)
{
    for (const char* x : {"label,a,b,c\n7,2.0,3.0,4.5\n2,5.5,6.0,8.5\n",
                          "a,b,c,Target\n2,3,4.5,7\n5.5,6,8.5,2\n",
                          "a,b,c,y\n2,3,4.5,7\n5.5,6,8.5,2\n",
                          "id,x,y,z,class\n1,2,3,4.5,7\n2,5.5,6,8.5,2\n",
                          "time,x,y,z\n0.5,2,3,4.5\n1.5,5.5,6,8.5\n",
                          "# label,a,b,c\n7,2,3,4.5\n2,5.5,6,8.5\n",
                          "0,2,3,4.5\n1,5.5,6,8.5\n",
                          "2,3,4.5,cat\n5.5,6,8.5,dog\n"})
    {
        const auto actual = ReadPayloadTexts(HALF_3, x);
        EXPECT_EQ(actual.value.inputs, RealMatrix({{2, 3, 4.5}, {5.5, 6, 8.5}}))
            << x << actual.error;
        EXPECT_TRUE(Contains(actual.diagnostics, "x.csv: skipped column"));
    }
}

TEST(Payload, RejectsALabelAsAFeatureUntilItIsSelected)
{
    const std::string x = "a,b,label\n1.5,2.5,1\n";
    EXPECT_TRUE(Contains(ReadPayloadTexts(HALF_3, x).error, "x.csv:1-3"));
    EXPECT_EQ(ReadPayloadTexts(HALF_3, x, ":1-3").value.inputs, RealMatrix({{1.5, 2.5, 1}}));
}

TEST(Payload, DoesNotGuessAnUnnamedLabel)
{
    EXPECT_TRUE(Contains(ReadPayloadTexts(HALF_2, "2.5,3,7\n5.5,6,2\n").error, "x.csv:1-2"));
    EXPECT_TRUE(Contains(ReadPayloadTexts(HALF_2, "25,1.5,1\n30,2.5,0\n").error, "--inputsIndex"));
}

TEST(Payload, RejectsAnAmbiguousFirstLine)
{
    EXPECT_TRUE(Contains(ReadPayloadTexts("0,1\n0.5,0.5\n0.25,0.75\n", "1.5,2.5\n3.5,4.5\n").error,
                         "--matrixHeader"));
}

TEST(Payload, RejectsAnIndexThatBothFilesMayHave)
{
    for (const char* x : {"0,1.5,1.5\n1,2.5,0.5\n2,0.5,0.5\n",
                          "7,1.5,1.5\n3,2.5,0.5\n",
                          "0,5,6\n1,7,8\n",
                          "a,b,target\n1.5,2.5,1\n"})
    {
        EXPECT_TRUE(Contains(ReadPayloadTexts("0,1.5,2.5\n1,3.5,4.5\n2,5.5,6.5\n", x).error,
                             "--matrixIndex"))
            << x;
    }
}

TEST(Payload, WidthOfWResolvesAComma)
{
    const auto actual = ReadPayloadTexts(HALF_2, "1,5\n2,5\n3,5\n");
    EXPECT_EQ(actual.value.inputs, RealMatrix({{1, 5}, {2, 5}, {3, 5}}));
    EXPECT_EQ(actual.diagnostics, "");
    EXPECT_EQ(ReadPayloadTexts("0.5\n2\n", "1,5\n2,5\n3,5\n").value.inputs,
              RealMatrix({{1.5}, {2.5}, {3.5}}));
}

TEST(Payload, ReadsAColumnVectorAsOneUser)
{
    EXPECT_EQ(ReadPayloadTexts(HALF_2, "1.5\n0.5\n").value.inputs, RealMatrix({{1.5, 0.5}}));
}

TEST(Payload, DoesNotReadTransposedInputsAsDecimalCommas)
{
    EXPECT_TRUE(Contains(ReadPayloadTexts(HALF_3, "8,4\n2,6\n7,9\n").error, "transposed"));
}

} // namespace

} // namespace ns3::codededge

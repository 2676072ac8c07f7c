// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-onnx.h"

#include <filesystem>
#include <format>
#include <string>

namespace ns3::codededge
{

namespace
{

double
GetOutputError(const TemporaryDirectory& directory, const RealMatrix& expected)
{
    return GetRelativeError(
        ReadMatrix(directory.GetPath("y.csv"), {.header = false, .index = false, .decimal = '.'}),
        expected);
}

/// A directory with W, x and a trace.
class TableDirectory : public TemporaryDirectory
{
  public:
    TableDirectory()
    {
        Write("w.csv", "1.5,2,3.25\n4,5.5,9\n");
        Write("x.csv", "2,3,4.5\n5.5,6,8.5\n");
        Write("seconds.csv", "setup\n0.094\n0.206\n0.61\n");
    }

    Outcome Run(const std::string& options) const
    {
        return Execute("rm -f y.csv; coded-edge-run --rounds=1 --output=y.csv " + options, *this);
    }

    /// Expects the product of w.csv and x.csv, and `diagnostic` on standard error.
    void ExpectProduct(const std::string& options, const char* diagnostic) const
    {
        const Outcome outcome = Run(options);
        ASSERT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_LT(GetOutputError(*this, {{23.625, 65}, {47.875, 131.5}}), 1e-7) << options;
        EXPECT_TRUE(Contains(outcome.err, diagnostic));
    }
};

TEST(Tables, AmbiguityIsAnErrorThatTheSuggestedOptionResolves)
{
    const TableDirectory directory;
    directory.Write("w-index.csv", "0,1.5,2,3.25\n1,4,5.5,9\n");
    directory.Write("x-index.csv", "0,2,3,4.5\n1,5.5,6,8.5\n");
    const std::string files = "--matrix=w-index.csv --inputs=x-index.csv";
    const Outcome outcome = directory.Run(files);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(Contains(outcome.err, "--matrixIndex=yes"));
    EXPECT_FALSE(std::filesystem::exists(directory.GetPath("y.csv")));
    directory.ExpectProduct(files + " --matrixIndex=yes", "x-index.csv: skipped column 1");
}

TEST(Tables, FormatOptionAppliesToOneFile)
{
    const TableDirectory directory;
    directory.Write("named.csv", "400,500,600\n2,3.0,4.5\n5.5,6,8.5\n");
    directory.ExpectProduct("--matrix=w.csv --inputs=named.csv --inputsHeader=yes", "line 1");
}

TEST(Tables, RejectAFormatOptionWithoutEffect)
{
    const TableDirectory directory;
    directory.Write("w.json", "[[1.5, 2, 3.25], [4, 5.5, 9]]");
    for (const char* options : {"--matrix=w.csv --inputsIndex=yes",
                                "--matrix=w.json --matrixHeader=yes",
                                "--matrix=w.csv:1-2 --matrixIndex=yes",
                                "--setupTraceUnit=ms"})
    {
        EXPECT_TRUE(Contains(directory.Run(options).err, "no effect")) << options;
    }
}

TEST(Tables, FileWithASelectionIsNotOverwritten)
{
    EXPECT_TRUE(
        Contains(TableDirectory().Run("--inputs=x.csv:1 --records=x.csv").err, "named twice"));
}

TEST(Tables, GiveBothProgramsATraceInAnyUnit)
{
    const TableDirectory directory;
    directory.Write("named.csv", "time,setup_ms\n1700000000,94\n1700000060,206\n1700000120,610\n");
    directory.Write("bare.csv", "0,94\n1,206\n2,610\n");
    for (const char* program :
         {"coded-edge-run --rounds=20", "coded-edge-optimize --family=paper --maxNodes=3"})
    {
        const auto report = [&](const char* trace) {
            Json json =
                ExecuteForJson(std::format("{} --setupTrace={}", program, trace), directory);
            json["scenario"].erase("setupTrace");
            json.erase("settings");
            return json;
        };
        const Json expected = report("seconds.csv");
        EXPECT_EQ(report("named.csv"), expected);
        EXPECT_EQ(
            report("bare.csv --setupTraceUnit=ms --setupTraceIndex=yes --setupTraceDecimal=point"),
            expected);
    }
}

TEST(Tables, GiveAModelImagesInEitherOrder)
{
    if (!CanReadOnnx())
    {
        GTEST_SKIP();
    }
    const TableDirectory directory;
    const std::string data = CODED_EDGE_ROOT "/test/data/tables/";
    for (const char* inputs : {"image-nchw.npy", "image-nhwc.npy", "image.pb"})
    {
        const Outcome outcome = directory.Run(
            std::format("--model='{}image.onnx' --inputs='{}{}'", data, data, inputs));
        ASSERT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_LT(GetOutputError(directory, {{52, 31, 35, 0}}), 1e-6) << inputs;
    }
}

} // namespace

} // namespace ns3::codededge

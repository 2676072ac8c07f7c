// SPDX-License-Identifier: GPL-2.0-only

// The files are as NumPy, SciPy, pandas, ONNX and matio wrote them; see test/data/tables/README.md.

#include "test-support.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-onnx.h"
#include "ns3/coded-edge-processes.h"
#include "ns3/coded-edge-setup-trace.h"

#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const std::string TABLES = CODED_EDGE_ROOT "/test/data/tables/";
const RealMatrix WEIGHTS{{1.5, 2, 3.25}, {4, 5.5, 9}};

/// An array whose entries count from 0.
Array
MakeCountingArray(const Axes& shape)
{
    Array array = MakeArray(shape, "x");
    std::iota(array.values[0], array.values[array.values.GetRows()], 0);
    return array;
}

bool
HasLibraryFor(const std::string& name)
{
#ifndef CODED_EDGE_WITH_MAT
    if (Contains(name, ".mat"))
    {
        return false;
    }
#endif
    return (!Contains(name, ".npz") || CanReadNpz()) && (!Contains(name, ".pb") || CanReadOnnx());
}

/// Expects the values, or else advice on the library that is missing.
void
ExpectValues(const std::string& name, const RealMatrix& expected)
{
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { EXPECT_EQ(ReadMatrix(TABLES + name), expected) << name; }),
                 HasLibraryFor(name) ? "(accepted)" : "Debian: lib"));
}

TEST(ArrayFile, ReadsEachFormat)
{
    for (const char* name : {"numpy-plain.npz",
                             "numpy-several.npz:W",
                             "scipy-plain.mat",
                             "scipy-several.mat:W",
                             "scipy-several.mat:net.W",
                             "matio-7.3.mat:W",
                             "onnx-raw.pb",
                             "pandas-records.json",
                             "pandas-lines.json",
                             "pandas-split.json:data"})
    {
        ExpectValues(name, WEIGHTS);
    }
    for (const char* name :
         {"numpy-several.npz:cube", "scipy-several.mat:cube", "matio-7.3.mat:cube", "onnx-list.pb"})
    {
        ExpectValues(name, MakeCountingArray({2, 3, 4}).values);
    }
    for (const char* name : {"numpy-several.npz:setup_ms", "scipy-several.mat:setup_ms"})
    {
        if (HasLibraryFor(name))
        {
            EXPECT_EQ(ReadSetupTrace(TABLES + name, 2).at(0), (std::vector{0.094, 0.206, 0.61}));
        }
    }
}

TEST(ArrayFile, SortsNumericJsonKeys)
{
    const TemporaryDirectory directory;
    EXPECT_EQ(ReadMatrix(directory.Write("w.json", R"([{"1": 1.5, "10": 7, "2": 3}])")),
              (RealMatrix{{1.5, 3, 7}}));
}

TEST(ArrayFile, SelectsColumnsByNameOrNumber)
{
    for (const char* name : {"numpy-several.npz:W:3,1",
                             "scipy-several.mat:W:3,1",
                             "onnx-raw.pb:3,1",
                             "pandas-records.json:c,a",
                             "pandas-split.json:data:c,1"})
    {
        ExpectValues(name, {{3.25, 1.5}, {9, 4}});
    }
    ExpectValues("r-quoted.txt:b", {{2.5}, {4.5}});
    ExpectValues("pandas-saved-twice.csv:1", {{2.5}, {4.5}}); // a name goes before a number

    const TemporaryDirectory directory;
    const std::string plain = directory.Write("a.csv", "id,kind,a:b,c\n1,x,2,3\n2,?,4,5\n");
    EXPECT_EQ(ReadMatrix(plain + ":a:b"), RealMatrix({{2}, {4}}));
    EXPECT_EQ(ReadMatrix(plain + ":3-4,id"), RealMatrix({{2, 3, 1}, {4, 5, 2}}));
    EXPECT_EQ(ReadMatrix(directory.Write("a.csv:c", "7\n")), RealMatrix({{7}}));
    EXPECT_EQ(ReadMatrix(directory.Write("12:30.csv", "a,b\n8,9\n") + ":b"), RealMatrix({{9}}));
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { ReadMatrix(plain + ":kind"); }), "line 2, column 2: 'x'"));
}

TEST(ArrayFile, ErrorListsTheContents)
{
    const std::vector<std::pair<std::string, const char*>> cases{
        {"numpy-several.npz", "'W', 'cube', 'setup_ms'; select one"},
        {"numpy-plain.npz:V", "has no array 'V', only 'W'"},
        {"numpy-plain.npz:W:4", "its columns are 1 to 3"},
        {"numpy-several.npz:cube:1", "two dimensions"},
        {"scipy-sparse.npz:data", "toarray"},
        {"scipy-several.mat", "'net.W'"},
        {"scipy-several.mat:sparse", "full()"},
        {"scipy-several.mat:complex", "is complex"},
        {"pandas-columns.json", "orient='values'"},
        {"r-quoted.txt:V3", "'a', 'b'"},
        {"r-quoted.txt:", "a name must follow"}};
    for (const auto& entry : cases)
    {
        if (HasLibraryFor(entry.first))
        {
            EXPECT_TRUE(
                Contains(GetErrorMessage([&] { ReadMatrix(TABLES + entry.first); }), entry.second));
        }
    }
}

TEST(ArrayFile, NeverReturnsWrongValuesFromACorruptArchive)
{
    for (const char* name : {"numpy-several.npz", "scipy-several.mat"})
    {
        const std::string bytes = ReadFile(TABLES + name, 10'000);
        for (size_t at = 0; at < bytes.size() && HasLibraryFor(name); at += 5)
        {
            std::string flipped = bytes;
            flipped[at] ^= 4;
            for (const std::string& corrupt : {flipped, bytes.substr(0, at)})
            {
                GetErrorMessage([&] {
                    Reading reading;
                    const ArrayFile file{.path = name,
                                         .selection = "W",
                                         .option = "",
                                         .format = {},
                                         .bytes = corrupt};
                    EXPECT_EQ(file.Parse(reading).values, WEIGHTS) << at;
                });
            }
        }
    }
}

TEST(ArrayFile, RejectsFalseSizesBeforeAllocating)
{
    for (const auto& [name, cause] : {std::pair("false-shape.npz", "past the limit"),
                                      std::pair("false-size.npz", "its size is not that of"),
                                      std::pair("false-shape.mat", "past the limit"),
                                      std::pair("false-size.mat", "corrupt"),
                                      std::pair("false-fields.mat", "more than the limit"),
                                      std::pair("false-shape.pb", "do not match its shape")})
    {
        const std::string path = CODED_EDGE_ROOT "/test/fuzz/corpus/matrix/" + std::string(name);
        const auto read = [&] {
            ReadMatrix(path);
            return std::string();
        };
        if (HasLibraryFor(name))
        {
            EXPECT_TRUE(
                Contains(GetErrorMessage([&] { RunConfined(read, {1 << 26, 60}, "no memory"); }),
                         cause));
        }
    }
}

TEST(RunConfined, ReportsACrashAsAnError)
{
    const auto crash = []() -> std::string { std::abort(); };
    EXPECT_EQ(GetErrorMessage([&] { RunConfined(crash, {1 << 26, 60}, "crashed"); }), "crashed");
}

TEST(ArrayFile, ReadsADenseNpzWithTheKeysOfASparseOne)
{
    ExpectValues("numpy-data-shape.npz:data", WEIGHTS);
}

RealMatrix
FitShape(const Axes& shape, const Axes& sample)
{
    Array array = MakeCountingArray(shape);
    Reading reading;
    FitAxes(array, sample, reading);
    return array.values;
}

TEST(InputAxes, FollowTheModel)
{
    for (const Axes& shape : {Axes{5, 2, 3, 4}, Axes{5, 2, 12}, Axes{5, 24}, Axes{5, 1, 2, 3, 4}})
    {
        EXPECT_EQ(FitShape(shape, {1, 2, 3, 4}), MakeCountingArray({5, 24}).values);
        EXPECT_EQ(FitShape(shape, {24}), MakeCountingArray({5, 24}).values);
    }
    EXPECT_EQ(FitShape({2, 3, 4}, {1, 2, 3, 4}), MakeCountingArray({24}).values);
    EXPECT_EQ(FitShape({8, 4}, {8, 4}), MakeCountingArray({32}).values);
    EXPECT_EQ(FitShape({5, 3, 4, 1}, {1, 1, 3, 4}), MakeCountingArray({5, 12}).values);
    // Steps x users x features, as PyTorch's recurrent layers have them.
    EXPECT_EQ(FitShape({2, 2, 2}, {2, 1, 2}), RealMatrix({{0, 1, 4, 5}, {2, 3, 6, 7}}));
}

TEST(InputAxes, ConvertBetweenChannelsFirstAndLast)
{
    const RealMatrix first = FitShape({5, 3, 4, 2}, {1, 2, 3, 4});
    const RealMatrix last = FitShape({5, 2, 3, 4}, {1, 3, 4, 2});
    for (size_t user = 0; user < 5; ++user)
    {
        for (size_t i = 0; i < 24; ++i)
        {
            EXPECT_EQ(first[user][i], 24 * user + i % 12 * 2 + i / 12);
            EXPECT_EQ(last[user][i], 24 * user + i % 2 * 12 + i / 2);
        }
    }
}

TEST(InputAxes, ErrorNamesTheExpectedOrder)
{
    for (const Axes& shape : {Axes{5, 4, 3, 2}, Axes{5, 12, 2}, Axes{3, 4, 2, 5}, Axes{5, 2, 4, 3}})
    {
        EXPECT_TRUE(Contains(GetErrorMessage([&] { FitShape(shape, {1, 2, 3, 4}); }),
                             "in the order users x 2 x 3 x 4 (channels first, NCHW)"));
    }
    EXPECT_TRUE(Contains(GetErrorMessage([] { FitShape({4, 8}, {8, 4}); }), "users x 8 x 4"));
    EXPECT_TRUE(Contains(GetErrorMessage([] { FitShape({8, 8, 3, 8}, {1, 3, 8, 8}); }), "order"));
}

} // namespace

} // namespace ns3::codededge

// SPDX-License-Identifier: GPL-2.0-only

// The files are as pandas, NumPy, R and Octave wrote them; see test/data/tables/README.md.

#include "data-file-support.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-matrix-file.h"

#include <boost/algorithm/string/replace.hpp>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
LoadTable(const std::string& name)
{
    return ReadFile(CODED_EDGE_ROOT "/test/data/tables/" + name, 1000);
}

/// The same text with other line ends and in other encodings.
std::vector<std::string>
MakeEncodingVariants(const std::string& bytes)
{
    const std::string text = DecodeText(bytes, "m");
    const std::string windows =
        boost::replace_all_copy(boost::replace_all_copy(text, "\r", ""), "\n", "\r\n");
    return {bytes,
            windows,
            "\xEF\xBB\xBF" + text,
            "\xFF\xFE" + ToUtf16(windows, false),
            text + "\n\n"};
}

TEST(TableFile, ReadsUnambiguousFilesInEveryEncoding)
{
    const RealMatrix reals{{1.5, 2.5}, {3.5, 4.5}};
    const RealMatrix logical{{1, 0, 1}, {0, 0, 1}};
    const std::vector<std::pair<const char*, RealMatrix>> files{
        {"pandas-blanks.txt", reals},
        {"pandas-blanks-numbered.txt", reals},
        {"pandas-blanks-decimal-commas.txt", reals},
        {"pandas-bars.txt", reals},
        {"pandas-utf16.txt", reals},
        {"pandas-cp1252.csv", reals},
        {"pandas-saved-twice.csv", reals},

        {"pandas-logical.csv", logical},
        {"pandas-logical-no-index.csv", logical},
        {"numpy-matrix.txt", reals},
        {"numpy-vector.txt", {{1.5}, {0.5}}},
        {"r-tabs.txt", reals},
        {"r-blanks.txt", reals},
        {"r-quoted.txt", reals},
        {"r-csv2.csv", reals},
        {"r-logical.csv", logical},
        {"octave-double.txt", reals},
        {"octave-int32.txt", {{1, -2, 3}, {4, 5, 6}}},
        {"octave-uint8.txt", {{0, 1}, {2, 3}}},
        {"octave-counting.txt", {{0, 1}, {2, 3}}},
        {"octave-logical.txt", logical},
        {"octave-scalar.txt", {{7}}}};
    for (const auto& [name, expected] : files)
    {
        for (const std::string& bytes : MakeEncodingVariants(LoadTable(name)))
        {
            const auto actual = ReadMatrixBytes(bytes);
            EXPECT_EQ(actual.value, expected) << name << actual.error;
        }
    }
}

TEST(TableFile, RejectsAnAmbiguousIndexUntilItIsSpecified)
{
    for (const char* name : {"pandas-named-index.csv", "r-no-header.txt"})
    {
        const std::string bytes = LoadTable(name);
        EXPECT_TRUE(Contains(ReadMatrixBytes(bytes).error, "TableFormat::index"));
        EXPECT_EQ(ReadMatrixBytes(bytes, {.index = true}).value,
                  RealMatrix({{1.5, 2.5}, {3.5, 4.5}}));
        EXPECT_EQ(ReadMatrixBytes(bytes, {.index = false}).value.GetCols(), 3U);
    }
}

TEST(TableFile, RejectsAnAmbiguousHeaderUntilItIsSpecified)
{
    const std::string bytes = LoadTable("pandas-no-index.csv");
    EXPECT_TRUE(Contains(ReadMatrixBytes(bytes).error, "TableFormat::header"));
    EXPECT_EQ(ReadMatrixBytes(bytes, {.header = true}).value, RealMatrix({{1.5, 2.5}, {3.5, 4.5}}));
    EXPECT_EQ(ReadMatrixBytes(bytes, {.header = false}).value,
              RealMatrix({{0, 1}, {1.5, 2.5}, {3.5, 4.5}}));
}

TEST(TableFile, RejectsAnAmbiguousCommaUntilItIsSpecified)
{
    const std::string bytes = LoadTable("r-one-column.csv");
    EXPECT_TRUE(Contains(ReadMatrixBytes(bytes).error, "TableFormat::decimal"));
    EXPECT_EQ(ReadMatrixBytes(bytes, {.decimal = ','}).value, RealMatrix({{1.5}, {2.25}}));
    EXPECT_EQ(ReadMatrixBytes("1,234\t5\n", {.decimal = '.'}).value, RealMatrix({{1234, 5}}));
    EXPECT_EQ(ReadMatrixBytes("1,234\t5\n", {.decimal = ','}).value, RealMatrix({{1.234, 5}}));
}

TEST(TableFile, FormatOverridesTheRules)
{
    const RealMatrix reals{{1.5, 2.5}, {3.5, 4.5}};
    EXPECT_EQ(ReadMatrixBytes(LoadTable("pandas-numeric-names.csv"), {.header = true}).value,
              reals);
    EXPECT_EQ(ReadMatrixBytes(LoadTable("pandas-some-rows.csv"), {.index = true}).value, reals);
    EXPECT_EQ(ReadMatrixBytes(LoadTable("pandas-decimal-commas.csv"), {.decimal = ','}).value,
              RealMatrix({{1.5}, {2.25}}));
    EXPECT_EQ(ReadMatrixBytes(LoadTable("r-tabs.txt"), {.index = false}).value,
              RealMatrix({{1, 1.5, 2.5}, {2, 3.5, 4.5}}));
    EXPECT_EQ(ReadMatrixBytes(LoadTable("numpy-matrix.txt"), {.header = true, .index = true}).value,
              RealMatrix({{4.5}}));
    EXPECT_EQ(ReadMatrixBytes("1,5\n2\n", {.decimal = ','}).value, RealMatrix({{1.5}, {2}}));
}

TEST(TableFile, RejectsAFormatThatCannotApply)
{
    EXPECT_TRUE(
        Contains(ReadMatrixBytes(LoadTable("pandas-named-index.csv"), {.header = false}).error,
                 "'sample' is not"));
    EXPECT_TRUE(Contains(ReadMatrixBytes("1", {.decimal = 'x'}).error, "decimal mark"));
}

TEST(TableFile, RejectsOctaveFilesThatAreNotOneDenseMatrix)
{
    const std::string integers = LoadTable("octave-int32.txt");
    const std::vector<std::pair<std::string, const char*>> cases{
        {LoadTable("octave-3d.txt"), "two dimensions"},
        {LoadTable("octave-sparse.txt"), "'sparse matrix'"},
        {LoadTable("octave-two.txt"), "second variable"},
        {integers.substr(0, integers.rfind(" 6")), "has 5 numbers, but declares the size 2 x 3"}};
    for (const auto& [bytes, cause] : cases)
    {
        EXPECT_TRUE(Contains(ReadMatrixBytes(bytes).error, cause));
    }
}

TEST(TableFile, ReadsTheDigitsWithoutDiagnostics)
{
    for (const char* name : {"weights.csv", "inputs.csv", "labels.csv", "expected.csv"})
    {
        const auto actual = ReadMatrixBytes(ReadFile(Digits(name), 1'000'000));
        EXPECT_EQ(actual.error + actual.diagnostics, "") << name;
    }
}

} // namespace

} // namespace ns3::codededge

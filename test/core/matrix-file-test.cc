// SPDX-License-Identifier: GPL-2.0-only

#include "data-file-support.h"

#include "ns3/coded-edge-matrix-file.h"

#include <cmath>
#include <cstdint>
#include <cstring>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using namespace std::string_literals;

template <typename Number>
std::string
MakeNpy(const std::string& type,
        const std::string& shape,
        const std::vector<Number>& values,
        const char* fortranOrder = "False")
{
    const std::string header =
        std::format("{{'descr': '{}', 'fortran_order': {}, 'shape': {}, }}\n",
                    type,
                    fortranOrder,
                    shape);
    std::string bytes = "\x93NUMPY\x01\0"s + static_cast<char>(header.size()) + '\0' + header;
    for (const Number value : values)
    {
        std::string element(sizeof value, '\0');
        std::memcpy(element.data(), &value, sizeof value);
        bytes += type[0] == '>' ? std::string(element.rbegin(), element.rend()) : element;
    }
    return bytes;
}

struct Form
{
    const char* name;
    std::string bytes;
    const char* diagnostic = ""; ///< empty if none is expected
};

TEST(MatrixFile, ReadsEveryFormOfTheSameMatrix)
{
    const std::string clean = "1.5,-2,0.25\n4,5000,6\n";
    const std::vector<Form> forms{
        {"clean", clean},
        {"no last line end", "1.5,-2,0.25\n4,5000,6"},
        {"Excel UTF-8",
         "\xEF\xBB\xBF"
         "1.5,-2,0.25\r\n4,5000,6\r\n"},
        {"old Mac", "1.5,-2,0.25\r4,5000,6\r"},
        {"Excel Unicode text", "\xFF\xFE" + ToUtf16("1.5\t-2\t0.25\r\n4\t5000\t6\r\n", false)},
        {"UTF-16 big-endian", "\xFE\xFF" + ToUtf16(clean, true)},
        {"Windows-1252",
         "H\xF6he;Gr\xF6\xDF"
         "e;\x80\r\n1,5;-2;0,25\r\n4;5000;6\r\n",
         "title or header, to line 1"},
        {"German Excel", "1,5;-2;2,5E-01\n4;5.000;6\n"},
        {"French Excel", "1,5;\u22122;0,25\n4;5\u00A0000;6\n"},
        {"Excel thousands", "1.5,-2,0.25\n4,\"5,000\",6\n"},
        {"Excel hint", "sep=|\n1.5|-2|0.25\n4|5000|6\n"},
        {"Excel padding", "Weights,,,\n,,,\na,b,c,\n1.5,-2,0.25,\n\n4,5000,6,\n,,,\n", "to line 3"},
        {"Excel margin", ",1.5,-2,0.25\n,4,5000,6\n", "column 1 (empty)"},
        {"quoted", "\"1.5\",\"-2\",\"0.25\"\n\"4\",\"5000\",\"6\"\n"},
        {"quoted decimal commas", "\"1,5\",-2,\"0,25\"\n4,5000,6\n"},
        {"tabs and decimal commas", "1,5\t-2\t0,25\n4\t5000\t6\n"},
        {"spaces and decimal commas", "1,5 -2 0,25\n4,0 5000,0 6,0\n"},
        {"comma and space", " 1.5, -2, .25\n +4,\t5e3, 6. # second user\n\n\n"},
        {"NumPy",
         "# made by savetxt\n1.500000e+00 -2.000000e+00 2.500000e-01\n4.000000e+00 5.000000e+03 "
         "6.000000e+00\n",
         "1 comment"},
        {"MATLAB",
         "% W\n   1.5000000e+00  -2.0000000e+00   2.5000000e-01\n   4.0000000e+00   5.0000000e+03  "
         " 6.0000000e+00\t\n",
         "1 comment"},
        {"Octave",
         "# Created by Octave\n# name: W\n# type: matrix\n# rows: 2\n# columns: 3\n 1.5 -2 0.25\n "
         "4 5000 6\n\n\n"},
        {"pandas", ",0,1,2\n0,1.5,-2.0,0.25\n1,4.0,5000.0,6.0\n", "column 1 (an index)"},
        {"pandas with names", ",a,b,c\n7,1.5,-2,0.25\n3,4,5000,6\n", "column 1"},
        {"French Windows-1252",
         "1,5;-2;0,25\n4;5\xA0"
         "000;6\n"},
        {"pandas with an added column", "0,1,bias\n" + clean, "line 1"},
        {"the same with an index", ",0,1,bias\n0,1.5,-2,0.25\n1,4,5000,6\n", "column 1"},
        {"names like missing values", "Na,None,K\n" + clean, "line 1"},
        {"ranges as names", "0-17,18-64,65+\n" + clean, "line 1"},
        {"dates", "Date,a,b,c\n2020-01-01,1.5,-2,0.25\n2020-01-02 12:00,4,5000,6\n", "column 1"},
        {"a quoted name like a comment",
         ",a,b,c\nage,1.5,-2,0.25\n\"% urban\",4,5000,6\n",
         "column 1"},
        {"R write.csv",
         "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,0.25\n\"2\",4,5000,6\n",
         "column 1"},
        {"R write.csv2",
         "\"\";\"V1\";\"V2\";\"V3\"\n\"1\";1,5;-2;0,25\n\"2\";4;5000;6\n",
         "column 1"},
        {"R write.table", "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 -2 0.25\n\"2\" 4 5000 6\n", "column 1"},
        {"pandas saved twice",
         ",Unnamed: 0,a,b,c\n0,0,1.5,-2,0.25\n1,1,4,5000,6\n",
         "column 2 (an index)"},
        {"R with numeric names", "\"10\",\"20\",\"30\"\n" + clean, "line 1"},
        {"R with some rows",
         "\"V1\" \"V2\" \"V3\"\n\"3\" 1.5 -2 0.25\n\"7\" 4 5000 6\n",
         "column 1"},
        {"numbered rows", "#,a,b,c\n1,1.5,-2,0.25\n2,4,5000,6\n", "column 1"},
        {"named rows", "user,a,b,c\nAda,1.5,-2,0.25\nBo,4,5000,6\n", "column 1"},
        {"titles",
         "2024 weights; run 3\nExported today\n\n\"a, in\nmetres\",b,c\n" + clean,
         "to line 4"},
        {"labels last", "1.5,-2,0.25,cat\n4,5000,6,big dog\n", "column 4 (text)"},
        {"pandas with labels", "0,1,2,label\n1.5,-2,0.25,cat\n4,5000,6,dog\n", "line 1"},
        {"R with labels",
         "a b c kind\n1 1.5 -2.0 0.25 cat\n2 4.0 5000 6 dog\n",
         "column 1 (an index)"},
        {"a log",
         "2024-01-01 12:00,a,1.5,-2,0.25,ok\n2024-01-01 12:01,b,4,5000,6,ok\n",
         "column 6 (text)"},
        {"any labels", "a,b,c,label\n1.5,-2,0.25,1\n4,5000,6,2+\n", "column 4 (text)"},
        {"a title in brackets", "[2024 weights]\n" + clean, "line 1"},
        {"a title like MATLAB's", "MATLAB 7.3 export\n" + clean, "line 1"},
        {"JSON", "[[1.5, -2, 0.25],\n [4, 5e3, 6]]\n"},
        {"JSON from PowerShell", "\xFF\xFE" + ToUtf16("[[1.5,-2,0.25],[4,5000,6]]\r\n", false)},
        {"JSON Lines", "[1.5, -2, 0.25]\n[4, 5000, 6]\n"},
        {"JSON under keys", R"({"name": "net", "layer": {"W": [[1.5,-2,0.25],[4,5000,6]]}})"},
        {"JSON records", R"([{"a":1.5,"b":-2,"c":0.25},{"c":6,"b":5000,"a":4}])", "'a', 'b', 'c'"},
        {"npy", MakeNpy<double>("<f8", "(2, 3)", {1.5, -2, 0.25, 4, 5000, 6})},
        {"npy by columns", MakeNpy<float>(">f4", "(2, 3)", {1.5, 4, -2, 5000, 0.25, 6}, "True")},
        {"npy half",
         MakeNpy<uint16_t>("<f2", "(2, 3)", {0x3E00, 0xC000, 0x3400, 0x4400, 0x6CE2, 0x4600})}};
    for (const Form& form : forms)
    {
        SCOPED_TRACE(form.name);
        const auto actual = ReadMatrixBytes(form.bytes);
        EXPECT_EQ(actual.value, RealMatrix({{1.5, -2, 0.25}, {4, 5000, 6}})) << actual.error;
        EXPECT_EQ(actual.diagnostics.empty(), *form.diagnostic == 0) << actual.diagnostics;
        EXPECT_TRUE(Contains(actual.diagnostics, form.diagnostic));
    }
}

TEST(MatrixFile, KeepsDataThatResemblesAHeaderOrAnIndex)
{
    const std::vector<std::pair<std::string, RealMatrix>> cases{
        {"7", {{7}}},
        {"My weights\n3 5 6\n2 7 8\n", {{3, 5, 6}, {2, 7, 8}}},
        {"1,2,3\n0.5,0.25,1.5\n", {{1, 2, 3}, {0.5, 0.25, 1.5}}},
        {"\"1\",\"2\"\n\"3\",\"4\"\n", {{1, 2}, {3, 4}}},
        {"1,5\n2,5\n", {{1, 5}, {2, 5}}},
        {"0.5\n1\n", {{0.5}, {1}}},
        {"1,5;\n2,5;\n", {{1.5}, {2.5}}},
        {"0,1,2\n", {{0, 1, 2}}},
        {"0,1\n1,0\n", {{0, 1}, {1, 0}}},
        {"1,2\n2,3\n3,4\n", {{1, 2}, {2, 3}, {3, 4}}},
        {"1.0,0.5\n2.0,0.25\n", {{1, 0.5}, {2, 0.25}}},
        {"a,b\n0,1\n1,2\n", {{0, 1}, {1, 2}}},
        {"0,1,2\n10,11,12\n", {{0, 1, 2}, {10, 11, 12}}},
        {"\"V1\" \"V2\"\n\"1\" 0 1\n\"2\" 0.5 0.25\n", {{0, 1}, {0.5, 0.25}}},
        {"\"Weights, final\",\n1,5\n", {{1, 5}}},
        {"a,label\n0.5,1\n", {{0.5, 1}}},
        {"1,2\n#3,4\n", {{1, 2}}},
        {"1.234,5.678\n", {{1.234, 5.678}}},
        {"1,234;5\n", {{1.234, 5}}},
        {",0\n0,2.5\n", {{2.5}}},
        {MakeNpy<int16_t>("<i2", "(3,)", {-32768, -1, 7}), {{-32768, -1, 7}}},
        {MakeNpy<int64_t>(">i8", "(1, 1)", {-5}), {{-5}}},
        {MakeNpy<uint8_t>("|u1", "(2, 1)", {255, 0}), {{255}, {0}}}};
    for (const auto& entry : cases)
    {
        const auto actual = ReadMatrixBytes(entry.first);
        EXPECT_EQ(actual.value, entry.second) << entry.first << actual.error;
    }
}

TEST(MatrixFile, SkipsAFirstLineThatCountsFromFourColumnsOn)
{
    EXPECT_EQ(ReadMatrixBytes("0,1,2,3\n9,8,9,8\n").value, RealMatrix({{9, 8, 9, 8}}));
    EXPECT_EQ(ReadMatrixBytes("0,1,2,3\n0.5,8,9,8\n").value, RealMatrix({{0.5, 8, 9, 8}}));
}

TEST(MatrixFile, ReadsALongListOfJsonRecords)
{
    const std::string records = JoinStrings(std::vector<std::string>(30'000, R"({"a":1.5})"), ",");
    EXPECT_EQ(ReadMatrixBytes("[" + records + "]").value.GetRows(), 30'000U);
}

TEST(MatrixFile, ErrorNamesTheLineAndTheCause)
{
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "m.csv: holds no numbers"},
        {"a,b\n# nothing\n", "holds no numbers"},
        {"1,2,3\n4,5\n", "m.csv, line 2: has 2 cells, but line 1 has 3"},
        {"1,2\n4,5,6\n7,8,9\n", "line 1: has 2 cells, but line 2 has 3"},
        {"1,,3\n4,5,6\n", "line 1, column 2: the cell is empty"},
        {",2,3\n4,5,6\n", "line 1, column 1: the cell is empty"},
        {",1,2\n4,5,6\n", "line 1, column 1: the cell is empty"},
        {"1,2,\n4,5,6\n", "line 1, column 3: the cell is empty"},
        {"a,b,c\n1,2,\n4,5,\n", "line 2, column 3: the cell is empty"},
        {"1\n\"\"\n2\n", "line 2"},
        {"NaN,NaN\n1,2\n", "line 1, column 1: 'NaN' is not a finite number"},
        {"1,2\n#N/A,3\n4,5\n", "line 2, column 1: '#N/A'"},
        {"#DIV/0!,2\n4,5\n", "line 1, column 1: '#DIV/0!'"},
        {"1,2\n3,-inf\n", "line 2, column 2"},
        {"1,x,3\n4,5,6\n", "line 1, column 2: 'x'"},
        {"1.2.3\n4\n", "line 1, column 1"},
        {"1,2\n3,1e999\n", "line 2, column 2"},
        {"1,2\n3,4\nTotal,6\n", "line 3 is ambiguous: delete it if it holds totals"},
        {"1,5;2\n3\n", "line 1"},
        {"1,5;2.25\n", "'2.25' is not a finite number with the decimal mark ','"},
        {"1,234\t5\n", "line 1: '1,234' is ambiguous"},
        {"1.234;5\n", "line 1: '1.234' is ambiguous"},
        {"1,05\n2,5\n", "line 1: '1,05' is ambiguous"},
        {"0,1,2,3\n4,5,6,7\n", "line 1 is ambiguous"},
        {"0,1,2\n0.5,1,2\n", "line 1 is ambiguous"},
        {"name,2020,2021\nAda,1.5,-2\nBo,4,5\n", "line 1 is ambiguous"},
        {",400,500\n0,1.5,-2\n1,4,5\n", "TableFormat::header"},
        {"Exported on,2024\na,b\n1.5,2\n", "'Exported on' is not"},
        {"a,b\ntimeout,timeout\n1.5,2\n", "line 2, column 1: 'timeout'"},
        {"a,b\n1.5,2\n,\n3.5,4\n", "line 3, column 1: the cell is empty"},
        {",a,b\nAda,1.5,2\nBo,1,2\nTotal,2.5,4\n", "line 4 is ambiguous"},
        {"1,2,\"cat\n3,4,dog\n", "a quote is not closed"},
        {"version https://git-lfs.github.com/spec/v1\noid sha256:a4\nsize 33707\n", "Git LFS"},
        {ToUtf16("1,2\n", false), "byte-order mark"},
        {"\"V1\"\n1,5\n2,25\n", "line 2: '1,5' is ambiguous"},
        {",a,b\nage,1.5,2\n% urban,2.5,3\n", "line 3 is ambiguous"},
        {"name,a\n#1,1.5\n", "holds no numbers"},
        {"id,a\n17,5\n4,6\n", "column 1 ('id') is ambiguous"},
        {"key,a,b\nAda,about 1,2\nBo,3,4\n", "line 2, column 2: 'about 1'"},
        {"1,2,x\n4,5,6\n", "line 1, column 3: 'x'"},
        {"id,a\n1,5\n2,6\n", "column 1 ('id') is ambiguous"},
        {"?,?,3\n1,2,3\n", "line 1, column 1"},
        {"9007199254740993\n", "past 2^53"},
        {"# name: A\n# type: matrix\n1\n# name: B\n2\n", "a second variable"},
        {"# name: A\n# type: sparse matrix\n1 1 5\n", "'sparse matrix'"},
        {"PK\x03\x04", "workbook"},
        {"1,2\n3,\0"
         "4\n"s,
         "is not text"},
        {MakeNpy<double>("<f8", "(2, 2)", {1, 2, 3}), "expected 32 bytes, got 24"},
        {MakeNpy<double>("<f8", "(1,)", {NAN}), "is not a finite number"},
        {MakeNpy<double>("<c16", "(1,)", {1, 2}), "type '<c16'"},
        {MakeNpy<double>("<f8", "(65536, 65536, 65536, 65536)", {}), "past the limit"},
        {"[[1, 2], [3]]", "is ragged"},
        {"[[1, 2], []]", "is ragged"},
        {"[[1, 2], 3]", "is ragged"},
        {"[[1, null]]", "value 2 is 'null'"},
        {"[9007199254740993]", "past 2^53"},
        {"[\n1,\n2,\n3", "not valid JSON"},
        {R"([{"a": 1, "b": 2}, {"a": 3}])", "not every record has 'b'"},
        {R"({"W": [1], "W": [2]})", "twice"},
        {std::string(100, '[') + "]", "nested deeper"},
        {"1,2,3kg\n4,5,6kg\n", "line 1, column 3: '3kg'"},
        {"1,2,cat\n4,dog\n5,6,cat\n", "line 2: has 2 cells"},
        {"12ms\n13ms\n", "holds no numbers"},
        {MakeNpy<double>("<f8", "(4294967296, 4294967296)", {}), "past the limit"}};
    for (const auto& entry : cases)
    {
        EXPECT_TRUE(Contains(ReadMatrixBytes(entry.first).error, entry.second))
            << " for " << entry.first;
    }
}

} // namespace

} // namespace ns3::codededge

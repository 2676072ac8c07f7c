// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-plot.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-text.h"

#include <filesystem>
#include <locale>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const char* const STORED = CODED_EDGE_ROOT "/test/data/design-v1.json";

Design
MakeStoredDesign()
{
    return {2, 3, 2, 3, 3, 0, DecoderKind::PEELING, {{{0, 1}, {0}}, {{1, 2}, {1}}, {{2, 0}, {2}}}};
}

TEST(DesignFile, OpensVersion1InAnyEncoding)
{
    EXPECT_EQ(Design::Load(STORED), MakeStoredDesign());
    const TemporaryDirectory directory;
    const std::string text = ToJson(MakeStoredDesign()).dump(1);
    for (const std::string& bytes : {"\xEF\xBB\xBF" + text,
                                     "\xFF\xFE" + ToUtf16(text, false),
                                     "\xFE\xFF" + ToUtf16(text, true)})
    {
        EXPECT_EQ(Design::Load(directory.Write("d.json", bytes)), MakeStoredDesign());
    }
}

TEST(DesignFile, KeepsAnyDesign)
{
    Random random(1);
    const TemporaryDirectory directory;
    for (int trial = 0; trial < 30; ++trial)
    {
        const Design design = DrawSystem(random).first;
        design.Save(directory.GetPath("d.json"));
        ASSERT_EQ(Design::Load(directory.GetPath("d.json")), design);
    }
}

TEST(DesignFile, NamesEachFault)
{
    const TemporaryDirectory directory;
    const auto patched = [](const char* patch) {
        Json json = ToJson(MakeStoredDesign());
        json.merge_patch(Json::parse(patch));
        return json.dump();
    };
    const std::vector<std::pair<std::string, std::string>> cases{
        {patched(R"({"treshold": 2})"), "unknown key 'treshold'"},
        {patched(R"({"version": 4, "novel": 1})"), "has version 4"},
        {patched(R"({"version": 3})"), "is a plan for a model"},
        {patched(R"({"shares": null})"), "lacks the key 'shares'"},
        {patched(R"({"shares": 2.5})"), "'shares' must be an integer"},
        {patched(R"({"shares": 4294967299})"), "'shares' must be an integer"},
        {patched(R"({"shares": 4000000000})"), "shares must be from 1 to 2000"},
        {patched(R"({"decoder": "fast"})"), "peeling or rank"},
        {patched(R"({"nodes": [{"blocks": [0], "shares": []}]})"), "node 1: an entry of 'blocks'"},
        {patched(R"({"nodes": [{"blocks": [], "shares": [], "speed": 2}]})"),
         "node 1: has the unknown key 'speed'"},
        {R"({"version": 1, "version": 1})", "twice"},
        {"{\n\"version\": 1,\n}", "line 3"},
        {std::string(100'000, '['), "nested deeper"},
        {"[]", "one JSON object"}};
    for (const auto& entry : cases)
    {
        EXPECT_TRUE(
            Contains(GetErrorMessage([&] { Design::Load(directory.Write("d.json", entry.first)); }),
                     entry.second));
    }
}

TEST(OutputFile, LeavesTheOldFileWholeUntilCommitAndFollowsLinks)
{
    const TemporaryDirectory directory;
    std::filesystem::create_symlink(directory.Write("a", "old"), directory.GetPath("link"));
    OutputFile(directory.GetPath("a")).Write("abandoned");
    OutputFile file(directory.GetPath("link"));
    file.Write("new");
    EXPECT_EQ(directory.Read("a"), "old");
    EXPECT_EQ(directory.List(), (std::vector<std::string>{"a", "link"}));
    file.Commit();
    EXPECT_EQ(directory.Read("a"), "new");
    EXPECT_TRUE(std::filesystem::is_symlink(directory.GetPath("link")));
}

TEST(OutputFile, TakesBackTheOthersIfTheLastCannotBeReplaced)
{
    const TemporaryDirectory directory;
    OutputFile old(directory.Write("a", "old"));
    OutputFile fresh(directory.GetPath("b"));
    OutputFile blocked(directory.GetPath("c"));
    old.Write("new");
    std::filesystem::create_directory(directory.GetPath("c"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { OutputFile::CommitAll({&old, &fresh, &blocked}); }),
                         "c: cannot be written"));
    EXPECT_EQ(directory.Read("a"), "old");
    EXPECT_EQ(directory.List(), (std::vector<std::string>{"a", "c"}));
    OutputFile::CommitAll({&old, &fresh});
    EXPECT_EQ(directory.Read("a"), "new");
    EXPECT_EQ(directory.List(), (std::vector<std::string>{"a", "b", "c"}));
}

TEST(Reports, IgnoreTheLocale)
{
    struct German : std::numpunct<char>
    {
        char do_decimal_point() const override
        {
            return ',';
        }

        std::string do_grouping() const override
        {
            return "\3";
        }
    };

    const auto format = [] {
        return TimeFormatter{.tau = 0.5}.Format(12345.6) + ToJson(Scenario{}).dump();
    };
    const std::string classic = format();
    const std::locale before = std::locale::global(std::locale(std::locale(), new German));
    EXPECT_EQ(format(), classic);
    EXPECT_EQ(ParseReal("1.5"), 1.5);
    std::locale::global(before);
}

} // namespace

} // namespace ns3::codededge

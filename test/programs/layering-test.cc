// SPDX-License-Identifier: GPL-2.0-only

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <gtest/gtest.h>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Every source directory, in dependency order: each may include itself and those before it.
const std::vector<std::string> LAYER_ORDER{
    "src/base",        "src/field",        "src/field/x86",   "src/codes",
    "src/checks",      "src/design",       "src/layers",      "src/statistics",
    "src/round",       "src/radio",        "src/io",          "src/reports",
    "model/base",      "model/processor",  "model/energy",    "model/applications",
    "model/transport", "model/radio",      "model/physical",  "model/sockets",
    "model/rounds",    "model/components", "helper",          "src/onnx",
    "src/generation",  "src/files",        "src/search",      "study/networks",
    "study/settings",  "study/experiment", "study/sweep",     "study/optimize",
    "tools/run",       "tools/optimize",   "tools/reproduce", "tools/calibrate",
};

struct SourceFile
{
    std::filesystem::path path; ///< relative to the project's root
    size_t layerIndex;          ///< in LAYER_ORDER, or its size for an unlisted directory
    std::vector<std::string> lines;
};

std::vector<SourceFile>
ReadSourceFiles()
{
    const std::filesystem::path root = CODED_EDGE_ROOT;
    std::vector<SourceFile> files;
    for (const char* directory : {"src", "model", "helper", "study", "tools"})
    {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(root / directory))
        {
            const std::filesystem::path path = entry.path().lexically_relative(root);
            if (path.extension() != ".cc" && path.extension() != ".h")
            {
                continue;
            }
            const auto layer = std::ranges::find(LAYER_ORDER, path.parent_path().string());
            SourceFile& file = files.emplace_back(path, layer - LAYER_ORDER.begin());
            std::ifstream stream(entry.path());
            for (std::string line; std::getline(stream, line);)
            {
                file.lines.push_back(line);
            }
        }
    }
    return files;
}

/// Returns the paths in the file's #include directives, without quotes or angle brackets.
std::vector<std::filesystem::path>
GetIncludedPaths(const SourceFile& file)
{
    std::vector<std::filesystem::path> paths;
    for (const std::string& line : file.lines)
    {
        if (line.starts_with("#include "))
        {
            const size_t start = line.find_first_of("\"<") + 1;
            paths.emplace_back(line.substr(start, line.find_first_of("\">", start) - start));
        }
    }
    return paths;
}

bool
IsProjectHeader(const std::filesystem::path& header)
{
    return header.filename().string().starts_with("coded-edge-");
}

TEST(Layering, EverySourceDirectoryHasALayer)
{
    for (const SourceFile& file : ReadSourceFiles())
    {
        EXPECT_LT(file.layerIndex, LAYER_ORDER.size())
            << "add " << file.path.parent_path() << " to LAYER_ORDER";
    }
}

TEST(Layering, NoFileIncludesAHigherLayer)
{
    const std::vector<SourceFile> files = ReadSourceFiles();
    std::map<std::filesystem::path, const SourceFile*> filesByName;
    for (const SourceFile& file : files)
    {
        filesByName[file.path.filename()] = &file;
    }
    int includeCount = 0;
    for (const SourceFile& file : files)
    {
        for (const std::filesystem::path& header : GetIncludedPaths(file))
        {
            if (IsProjectHeader(header))
            {
                ++includeCount;
                ASSERT_TRUE(filesByName.contains(header.filename()))
                    << file.path << " includes " << header << ", which is in no layer";
                const SourceFile& included = *filesByName[header.filename()];
                EXPECT_LE(included.layerIndex, file.layerIndex)
                    << file.path << " includes " << included.path;
            }
        }
    }
    EXPECT_GT(includeCount, 500);
}

TEST(Layering, SrcIncludesNoNs3Header)
{
    for (const SourceFile& file : ReadSourceFiles())
    {
        for (const std::filesystem::path& header : GetIncludedPaths(file))
        {
            const bool isNs3Header = header.parent_path() == "ns3" && !IsProjectHeader(header);
            EXPECT_FALSE(isNs3Header && *file.path.begin() == "src")
                << file.path << " includes " << header;
        }
    }
}

// The Python bindings of ns-3.42 to 3.45 take any such string in a module for a library to load.
TEST(Layering, NoStringLiteralStartsWithLib)
{
    for (const SourceFile& file : ReadSourceFiles())
    {
        bool continuesLiteral = false;
        for (const std::string& line : file.lines)
        {
            EXPECT_TRUE(continuesLiteral || !line.contains("\"lib")) << file.path << ": " << line;
            continuesLiteral = line.ends_with('"');
        }
    }
}

TEST(Layering, NoClassHasAFriendClass)
{
    for (const SourceFile& file : ReadSourceFiles())
    {
        for (const std::string& line : file.lines)
        {
            EXPECT_FALSE(line.contains(" friend class ")) << file.path;
        }
    }
}

} // namespace

} // namespace ns3::codededge

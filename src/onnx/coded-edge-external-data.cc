// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-external-data.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <functional>
#include <ios>
#include <map>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

namespace fs = std::filesystem;

bool
IsInside(const fs::path& path, const fs::path& directory)
{
    return std::ranges::mismatch(directory, path).in1 == directory.end();
}

/// The directories of the model's file and of each symbolic link that leads to it, in that order.
std::vector<fs::path>
ListModelDirectories(const fs::path& model)
{
    const fs::path directory = fs::canonical(fs::absolute(model).parent_path());
    std::vector<fs::path> directories;
    if (fs::is_symlink(model))
    {
        directories = ListModelDirectories(directory / fs::read_symlink(model));
    }
    directories.push_back(directory);
    return directories;
}

/// @param prefix starts the error messages
fs::path
FindDataFile(const std::string& modelPath, const std::string& location, const std::string& prefix)
{
    std::error_code error;
    Require(fs::is_regular_file(modelPath, error),
            "{}is read only for a model in a regular file",
            prefix);
    const std::string outside = prefix + "is not a path in or below the model's directory";
    const fs::path relative = fs::path(location).lexically_normal();
    Require(relative.is_relative() && !IsInside(relative, "..") && !location.contains('\0'),
            "{}",
            outside);
    const std::vector<fs::path> directories = ListModelDirectories(modelPath);
    for (const fs::path& directory : directories)
    {
        fs::path path = fs::canonical(directory / relative, error);
        if (!error)
        {
            Require(std::ranges::any_of(directories, std::bind_front(IsInside, path)),
                    "{}",
                    outside);
            Require(fs::is_regular_file(path, error), "{}is not a regular file", prefix);
            return path;
        }
    }
    throw Error(prefix + "cannot be read: " + error.message() + "; keep it beside the model");
}

} // namespace

std::string
ReadExternalData(const std::string& modelPath,
                 std::map<std::string, std::string> keys,
                 uint64_t size)
{
    const std::string prefix = "its external data, " + QuoteString(keys["location"]) + ", ";
    const fs::path path = FindDataFile(modelPath, keys["location"], prefix);
    const std::optional<uint64_t> offset = keys["offset"].empty() ? 0 : ParseCount(keys["offset"]);
    Require(offset && (keys["length"].empty() || ParseCount(keys["length"]) == size),
            "{}has an offset or a length that does not fit its shape",
            prefix);
    std::error_code error;
    const uint64_t available = fs::file_size(path, error);
    Require(!error && *offset <= available && size <= available - *offset,
            "{}is truncated: expected {} bytes from offset {}",
            prefix,
            size,
            *offset);
    std::string bytes(size, '\0');
    std::ifstream file(path, std::ios::binary);
    file.seekg(static_cast<std::streamoff>(*offset));
    Require(file.read(bytes.data(), static_cast<std::streamsize>(size)).good(),
            "{}cannot be read",
            prefix);
    return bytes;
}

} // namespace ns3::codededge::graph

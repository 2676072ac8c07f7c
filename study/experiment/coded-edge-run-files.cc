// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-run-files.h"

#include "ns3/coded-edge-captures.h"
#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-text.h"

#include <boost/algorithm/string/predicate.hpp>
#include <csignal>
#include <format>
#include <locale>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Rejects an extension under which other programs would expect another format than `format`.
std::optional<OutputFile>
OpenOutputFile(const Settings& settings, const char* name, const char* format)
{
    if (!settings.IsSpecified(name))
    {
        return std::nullopt;
    }
    const std::string path = settings.GetPath(name);
    if (name == std::string_view("output") && WritesNpz(settings))
    {
        Require(CanReadNpz(), "--output: an .npz file needs libzip (Debian: libzip-dev)");
        return OutputFile(path);
    }
    for (const std::string& other : SplitString("npy npz mat xls xlsx png jpg pdf", ' '))
    {
        Require(!boost::iends_with(path, "." + other, std::locale::classic()),
                "--{} writes no {} file; name it .{}",
                name,
                other,
                format);
    }
    return OutputFile(path);
}

} // namespace

RunFiles::RunFiles(const Settings& settings)
    : output(OpenOutputFile(settings, "output", "csv")),
      records(OpenOutputFile(settings, "records", "csv")),
      requests(OpenOutputFile(settings, "requests", "csv")),
      timeline(OpenOutputFile(settings, "timeline", "svg")),
      picture(OpenOutputFile(settings, "picture", "svg"))
{
    if (settings.IsSpecified("pcap"))
    {
        RequireWritable(settings.GetPath("pcap") + "-node1.pcap");
    }
    std::signal(SIGXFSZ, SIG_IGN); // a limit on file sizes must not prevent the report
}

std::string
RunFiles::Commit()
{
    std::vector<OutputFile*> files;
    for (std::optional<OutputFile>* file : {&output, &records, &requests, &picture, &timeline})
    {
        if (*file)
        {
            files.push_back(&**file);
        }
    }
    FinishCaptures(captures);
    for (OutputFile& capture : captures)
    {
        files.push_back(&capture);
    }
    std::string failure;
    const auto previousHandler = std::signal(SIGPIPE, SIG_IGN);
    try
    {
        OutputFile::CommitAll(files);
    }
    catch (const Error& error)
    {
        failure = std::format("{}; so no output file was replaced", error.what());
    }
    std::signal(SIGPIPE, previousHandler);
    return failure;
}

bool
WritesNpz(const Settings& settings)
{
    return settings.IsSpecified("model") &&
           boost::iends_with(settings.GetPath("output"), ".npz", std::locale::classic());
}

void
WriteIfOpen(std::optional<OutputFile>& file, std::string_view text)
{
    if (file)
    {
        file->Write(text);
    }
}

} // namespace ns3::codededge

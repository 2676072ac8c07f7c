// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-output-file.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <format>
#include <functional>
#include <list>
#include <string>
#include <string_view>
#include <sys/stat.h>
#include <system_error>
#include <unistd.h>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

namespace fs = std::filesystem;

bool
IsStandardOutput(const std::string& path)
{
    using Status = struct stat;
    Status file{};
    Status output{};
    return stat(path.c_str(), &file) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
           file.st_dev == output.st_dev && file.st_ino == output.st_ino;
}

bool
IsStream(const std::string& path)
{
    std::error_code error;
    return fs::is_other(path, error) || IsStandardOutput(path);
}

std::string
ResolveSymlinks(const std::string& path)
{
    std::error_code error;
    const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
    return error ? path : resolved.string();
}

/// Blocks all signals during its lifetime.
class SignalBlocker
{
  public:
    SignalBlocker()
    {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &m_previousMask);
    }

    ~SignalBlocker()
    {
        pthread_sigmask(SIG_SETMASK, &m_previousMask, nullptr);
    }

  private:
    sigset_t m_previousMask{};
};

/// The renaming of a staged file over its target, which can be undone.
struct Replacement
{
    std::string target;
    std::string staged{};
    bool isApplied = false;
    bool isNew = false;
    bool hasBackup = false; ///< not on file systems without hard links

    std::string GetBackupPath() const
    {
        return staged + "-old";
    }

    void RemoveBackup() const
    {
        if (hasBackup)
        {
            unlink(GetBackupPath().c_str());
        }
    }

    bool Apply()
    {
        hasBackup = link(target.c_str(), GetBackupPath().c_str()) == 0;
        isNew = !hasBackup && errno == ENOENT;
        isApplied = std::rename(staged.c_str(), target.c_str()) == 0;
        return isApplied;
    }

    void Undo() const
    {
        if (!isApplied)
        {
            unlink(staged.c_str());
            RemoveBackup();
        }
        else if (hasBackup)
        {
            std::rename(GetBackupPath().c_str(), target.c_str());
        }
        else if (isNew)
        {
            unlink(target.c_str());
        }
    }
};

} // namespace

OutputFile::OutputFile(std::string path)
    : m_path(std::move(path)),
      m_target(ResolveSymlinks(m_path)),
      m_isStream(IsStream(m_path))
{
    std::error_code error;
    Require(!fs::is_directory(m_path, error) && fs::path(m_path).has_filename(),
            "{}: cannot be written: it names a directory",
            m_path);
    Check(access(m_path.c_str(), W_OK) == 0 || errno == ENOENT);
    if (m_isStream)
    {
        m_content.reset(std::tmpfile());
        Check(m_content != nullptr);
        return;
    }
    const SignalBlocker blocker;
    std::string name;
    m_content = CreateSibling(name);
    unlink(name.c_str());
}

void
OutputFile::Write(std::string_view text)
{
    if (m_failure.empty() &&
        std::fwrite(text.data(), 1, text.size(), m_content.get()) != text.size())
    {
        m_failure = std::strerror(errno);
    }
}

void
OutputFile::Commit()
{
    CommitAll({this});
}

void
OutputFile::CommitAll(const std::vector<OutputFile*>& files)
{
    for (const OutputFile* file : files)
    {
        Require(file->m_failure.empty(),
                "{}: cannot be written: {}",
                file->m_path,
                file->m_failure);
    }
    for (OutputFile* file : files) // streams first, as writing them cannot be undone
    {
        if (file->m_isStream)
        {
            file->WriteStream();
        }
    }
    const SignalBlocker blocker;
    std::list<Replacement> replacements;
    try
    {
        for (OutputFile* file : files)
        {
            if (!file->m_isStream)
            {
                replacements.push_back({.target = file->m_target});
                file->Stage(replacements.back().staged);
            }
        }
        auto next = replacements.begin();
        for (const OutputFile* file : files)
        {
            file->Check(file->m_isStream || (next++)->Apply());
        }
    }
    catch (...)
    {
        std::ranges::for_each(replacements, &Replacement::Undo);
        throw;
    }
    std::ranges::for_each(replacements, &Replacement::RemoveBackup);
}

std::vector<OutputFile>
OutputFile::Intercept(const std::string& prefix,
                      const std::function<void(const std::string&)>& open)
{
    const SignalBlocker blocker;
    std::string directory = fs::path(prefix).replace_filename(".coded-edge-XXXXXX");
    const bool isMade = mkdtemp(directory.data()) != nullptr;
    Require(isMade, "{}: cannot be written: {}", prefix, std::strerror(errno));
    std::vector<OutputFile> files;
    try
    {
        open(directory + "/");
        for (const fs::directory_entry& entry : fs::directory_iterator(directory))
        {
            OutputFile& file = files.emplace_back(prefix + entry.path().filename().string());
            file.m_content.reset(std::fopen(entry.path().c_str(), "r+b"));
            file.Check(file.m_content != nullptr);
        }
    }
    catch (...)
    {
        fs::remove_all(directory);
        throw;
    }
    std::error_code error; // over NFS, open files keep a directory
    fs::remove_all(directory, error);
    return files;
}

void
OutputFile::RequireComplete(const std::function<bool(std::FILE*)>& isComplete)
{
    // The writer does not report errors, so append a byte to detect a full disk.
    const int descriptor = fileno(m_content.get());
    const off_t size = lseek(descriptor, 0, SEEK_END);
    if (pwrite(descriptor, "", 1, size) != 1 || ftruncate(descriptor, size) != 0)
    {
        m_failure = std::strerror(errno);
    }
    else if (std::fseek(m_content.get(), 0, SEEK_SET) != 0 || !isComplete(m_content.get()))
    {
        m_failure = "it was truncated, as by a full disk";
    }
}

void
OutputFile::WriteStream()
{
    if (IsStandardOutput(m_path))
    {
        CopyTo(stdout);
    }
    else
    {
        const FileHandle stream(std::fopen(m_path.c_str(), "ab"), std::fclose);
        Check(stream != nullptr);
        CopyTo(stream.get());
    }
}

FileHandle
OutputFile::CreateSibling(std::string& name) const
{
    for (int attempt = 0;; ++attempt)
    {
        name = fs::path(m_target).replace_filename(
            std::format(".coded-edge-{}-{}", getpid(), attempt));
        FileHandle file(std::fopen(name.c_str(), "w+bx"), std::fclose);
        Check(file != nullptr || errno == EEXIST);
        if (file)
        {
            return file;
        }
    }
}

void
OutputFile::CopyTo(std::FILE* target)
{
    Check(std::fseek(m_content.get(), 0, SEEK_SET) == 0);
    std::vector<char> chunk(1 << 16);
    while (const size_t size = std::fread(chunk.data(), 1, chunk.size(), m_content.get()))
    {
        Check(std::fwrite(chunk.data(), 1, size, target) == size);
    }
    Check(std::ferror(m_content.get()) == 0 && std::fflush(target) == 0);
}

/// Copies the content to a new file in the target's directory, and sets `name` to its path.
void
OutputFile::Stage(std::string& name)
{
    std::string created; // until then, the name may belong to another process
    const FileHandle sibling = CreateSibling(created);
    name = created;
    std::error_code error;
    if (const fs::file_status old = fs::status(m_target, error); !error)
    {
        fs::permissions(name, old.permissions(), error);
    }
    CopyTo(sibling.get());
    Check(fsync(fileno(sibling.get())) == 0);
}

void
OutputFile::Check(bool succeeded) const
{
    Require(succeeded, "{}: cannot be written: {}", m_path, succeeded ? "" : std::strerror(errno));
}

void
RequireWritable(const std::string& path)
{
    const OutputFile trial(path);
}

void
WriteFile(const std::string& path, std::string_view text)
{
    OutputFile file(path);
    file.Write(text);
    file.Commit();
}

void
RequireSeparateFiles(std::vector<std::string> inputs, const std::vector<std::string>& outputs)
{
    for (const std::string& output : outputs)
    {
        if (output.empty() || IsStream(output))
        {
            continue;
        }
        for (const std::string& other : inputs)
        {
            Require(other.empty() || ResolveSymlinks(other) != ResolveSymlinks(output),
                    "{}: is named twice, and would be overwritten; specify a separate file for "
                    "each output",
                    output);
        }
        inputs.push_back(output);
    }
}

void
PrintNow(std::string_view text)
{
    const bool written =
        std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0;
    Require(written, "standard output cannot be written: {}", std::strerror(errno));
}

std::string
WriteTemporaryFile(const std::vector<std::string_view>& parts, const std::string& file)
{
    std::error_code error;
    std::string path = std::filesystem::temp_directory_path(error) / "coded-edge-XXXXXX";
    FILE* copy = fdopen(mkstemp(path.data()), "wb");
    bool isWritten = copy != nullptr;
    for (const std::string_view part : parts)
    {
        isWritten = isWritten && std::fwrite(part.data(), 1, part.size(), copy) == part.size();
    }
    if (copy == nullptr || std::fclose(copy) != 0 || !isWritten)
    {
        const std::string cause = std::strerror(errno);
        std::remove(path.c_str());
        throw Error(std::format("{}: cannot be copied to {}: {}; set TMPDIR", file, path, cause));
    }
    return path;
}

} // namespace ns3::codededge

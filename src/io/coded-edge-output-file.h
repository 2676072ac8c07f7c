// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

using FileHandle = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/**
 * A file that is replaced atomically at Commit. Until then its content is in an unlinked file, so
 * neither an error nor a signal changes the old file or leaves a temporary one.
 */
class OutputFile
{
  public:
    /// @throws Error at once if the path could not be written
    explicit OutputFile(std::string path);

    /// A failure is deferred to the commit, so that it does not abort the simulation.
    void Write(std::string_view text);
    void Commit();

    /// Replaces all the files, or none. @throws Error about the first that could not be written
    static void CommitAll(const std::vector<OutputFile*>& files);

    /**
     * Adopts files that other code opens by name and continues to write.
     * @param prefix of their final paths
     * @param open opens them under the temporary prefix that it receives
     */
    static std::vector<OutputFile> Intercept(const std::string& prefix,
                                             const std::function<void(const std::string&)>& open);

    /// Makes the commit fail unless `isComplete`, which reads the content, returns true.
    void RequireComplete(const std::function<bool(std::FILE*)>& isComplete);

  private:
    FileHandle CreateSibling(std::string& name) const;
    void CopyTo(std::FILE* target);
    void WriteStream();
    void Stage(std::string& name);
    void Check(bool succeeded) const;

    std::string m_path;
    std::string m_target;    ///< the path with links followed
    bool m_isStream = false; ///< a device or a pipe, which must not be replaced
    std::string m_failure;   ///< the cause of a deferred failure, or empty
    FileHandle m_content{nullptr, std::fclose};
};

/// @throws Error if WriteFile would
void RequireWritable(const std::string& path);

void WriteFile(const std::string& path, std::string_view text);

/// @throws Error if an output would overwrite an input or another output; empty paths are ignored
void RequireSeparateFiles(std::vector<std::string> inputs, const std::vector<std::string>& outputs);

/// Writes and flushes, so that a killed program leaves complete lines. @throws Error if that fails
void PrintNow(std::string_view text);

/// Copies input for a library that reads only from a path, as the input may be a pipe. The caller
/// removes the copy. @param file names the input in messages @return the path of the copy
std::string WriteTemporaryFile(const std::vector<std::string_view>& parts, const std::string& file);

} // namespace ns3::codededge

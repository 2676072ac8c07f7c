// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-processes.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <fcntl.h>
#include <format>
#include <fstream>
#include <functional>
#include <list>
#include <string>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

namespace ns3::codededge
{

namespace
{

/// A job in a child process. The destructor terminates the process if it is still running.
class ChildProcess
{
  public:
    explicit ChildProcess(const std::function<std::string()>& job)
    {
        std::array<int, 2> pipeEnds{};
        std::fflush(nullptr);
        m_pid = pipe(pipeEnds.data()) == 0 ? fork() : -1;
        Require(m_pid >= 0, "cannot start a process: {}; lower --threads", std::strerror(errno));
        if (m_pid == 0)
        {
            close(pipeEnds[0]);
            RunJob(job, pipeEnds[1]);
        }
        close(pipeEnds[1]);
        m_pipe = pipeEnds[0];
    }

    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;

    ~ChildProcess()
    {
        close(m_pipe);
        if (m_pid > 0)
        {
            kill(m_pid, SIGTERM);
            waitpid(m_pid, nullptr, 0);
        }
    }

    /// @param describeFailure makes the error message from the status that waitpid reports
    std::string WaitForResult(const std::function<std::string(int)>& describeFailure)
    {
        std::string output;
        std::array<char, 65536> buffer{};
        ssize_t count = 0;
        while ((count = read(m_pipe, buffer.data(), buffer.size())) > 0 ||
               (count < 0 && errno == EINTR))
        {
            output.append(buffer.data(), std::max<ssize_t>(count, 0));
        }
        int status = 0;
        waitpid(std::exchange(m_pid, -1), &status, 0);
        Require(!WIFEXITED(status) || WEXITSTATUS(status) != ERROR_STATUS, "{}", output);
        Require(status == 0 && count == 0, "{}", describeFailure(status));
        return output;
    }

  private:
    /// The exit status of a child whose output is the message of an Error.
    static constexpr int ERROR_STATUS = 3;

    [[noreturn]] static void RunJob(const std::function<std::string()>& job, int pipe)
    {
        prctl(PR_SET_PDEATHSIG, SIGTERM); // do not outlive a parent that is killed
        std::string output;
        int status = 0;
        try
        {
            output = job();
        }
        catch (const Error& error)
        {
            output = error.what();
            status = ERROR_STATUS;
        }
        catch (...)
        {
            std::terminate(); // further unwinding would terminate the parent's other children
        }
        std::FILE* stream = fdopen(pipe, "w");
        const bool isWritten =
            stream != nullptr &&
            std::fwrite(output.data(), 1, output.size(), stream) == output.size() &&
            std::fclose(stream) == 0;
        std::_Exit(isWritten ? status : 1);
    }

    pid_t m_pid = -1;
    int m_pipe = -1;
};

void
LowerResourceLimit(decltype(RLIMIT_AS) resource, rlim_t maximum)
{
    rlimit limit{};
    getrlimit(resource, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, maximum);
    setrlimit(resource, &limit);
}

} // namespace

void
RunInProcesses(uint32_t jobCount,
               uint32_t maxProcesses,
               const std::function<std::string(uint32_t)>& job,
               const std::function<void(uint32_t, std::string)>& consume)
{
    std::list<ChildProcess> running;
    try
    {
        for (uint32_t next = 0, index = 0; index < jobCount; ++index)
        {
            for (; next < jobCount && running.size() < maxProcesses; ++next)
            {
                running.emplace_back([&] { return job(next); });
            }
            const auto describeFailure = [&](int status) {
                std::string message =
                    std::format("run {} of {} stopped early", index + 1, jobCount);
                if (WIFSIGNALED(status))
                {
                    message += std::format(" ({}); if memory is short, lower --threads",
                                           strsignal(WTERMSIG(status)));
                }
                return message;
            };
            consume(index, running.front().WaitForResult(describeFailure));
            running.pop_front();
        }
    }
    catch (...)
    {
        running.clear(); // an uncaught exception runs no destructors
        throw;
    }
}

std::string
RunConfined(const std::function<std::string()>& job,
            const ProcessLimits& processLimits,
            const std::string& failureMessage)
{
    ChildProcess child([&] {
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        uint64_t pageCount = 0;
        std::ifstream("/proc/self/statm") >> pageCount;
        LowerResourceLimit(RLIMIT_AS,
                           pageCount * sysconf(_SC_PAGESIZE) + processLimits.memoryBytes);
        LowerResourceLimit(RLIMIT_CPU, processLimits.cpuSeconds);
        LowerResourceLimit(RLIMIT_CORE, 0);
        return job();
    });
    return child.WaitForResult([&](int /* status */) { return failureMessage; });
}

} // namespace ns3::codededge

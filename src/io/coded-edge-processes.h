// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <functional>
#include <string>

// Runs jobs in forked child processes.

namespace ns3::codededge
{

/**
 * Runs each job in a child process, because a process has only one ns-3 simulator.
 * @param job receives the job's index
 * @param consume receives each job's index and result, in the order of the indices
 * @throws Error with the message of a job that threw, after terminating the others
 */
void RunInProcesses(uint32_t jobCount,
                    uint32_t maxProcesses,
                    const std::function<std::string(uint32_t)>& job,
                    const std::function<void(uint32_t, std::string)>& consume);

struct ProcessLimits
{
    uint64_t memoryBytes; ///< in addition to the parent's address space
    uint64_t cpuSeconds;
};

/**
 * Runs code that bad input may crash in a child process, with standard error discarded.
 * @return the result of `job`
 * @throws Error with the message of an Error in `job`, or with `failureMessage` if it crashes,
 *         exits or exceeds `processLimits`
 */
std::string RunConfined(const std::function<std::string()>& job,
                        const ProcessLimits& processLimits,
                        const std::string& failureMessage);

} // namespace ns3::codededge

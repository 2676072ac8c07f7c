// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-shard.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::optional<uint64_t>
GetEnvironmentCount(const char* name)
{
    const char* value = std::getenv(name);
    return value == nullptr ? std::nullopt : ParseCount(value);
}

/// This process among the tasks of one job, according to the innermost launcher.
std::optional<Shard>
FindTask()
{
    // A batch script has SLURM_NTASKS too, and SLURM_PROCID=0, although it runs only once.
    const bool isLaterTask = GetEnvironmentCount("SLURM_PROCID") > 0;
    const std::array<std::array<const char*, 3>, 4> launchers{
        {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "Open MPI's rank"},
         {"PMI_RANK", "PMI_SIZE", "the PMI rank"},
         {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "srun's task"},
         {"SLURM_PROCID", isLaterTask ? "SLURM_NTASKS" : "", "srun's task"}}};
    for (const auto& [rankName, sizeName, launcher] : launchers)
    {
        const auto rank = GetEnvironmentCount(rankName);
        const auto size = GetEnvironmentCount(sizeName);
        if (rank && size)
        {
            return Shard{.index = *rank, .count = *size, .launcher = launcher};
        }
    }
    return std::nullopt;
}

std::optional<Shard>
FindArrayJob()
{
    const auto id = GetEnvironmentCount("SLURM_ARRAY_TASK_ID");
    if (!id)
    {
        return std::nullopt;
    }
    const uint64_t step =
        std::max<uint64_t>(1, GetEnvironmentCount("SLURM_ARRAY_TASK_STEP").value_or(1));
    const uint64_t firstId = GetEnvironmentCount("SLURM_ARRAY_TASK_MIN").value_or(0);
    const uint64_t count = GetEnvironmentCount("SLURM_ARRAY_TASK_COUNT").value_or(0);
    const uint64_t lastId = firstId + (count - 1) * step;
    Require(count > 0 && GetEnvironmentCount("SLURM_ARRAY_TASK_MAX").value_or(lastId) == lastId,
            "--shard=auto: the Slurm array is not one regular range; give i/N");
    return Shard{.index = (*id - firstId) / step,
                 .count = count,
                 .launcher = "Slurm's array index"};
}

Shard
FindAutomaticShard()
{
    const std::optional<Shard> task = FindTask();
    const std::optional<Shard> job = FindArrayJob();
    if (task && job)
    {
        return {.index = job->index * task->count + task->index,
                .count = job->count * task->count,
                .launcher = job->launcher + " and " + task->launcher};
    }
    if (task || job)
    {
        return task ? *task : *job;
    }
    Require(GetEnvironmentCount("SLURM_JOB_ID") || GetEnvironmentCount("SLURM_PROCID"),
            "--shard=auto: neither Open MPI, MPICH nor Slurm started this process; give i/N");
    return {.launcher = "a Slurm job without srun"};
}

} // namespace

Shard
Shard::Parse(const std::string& text)
{
    if (text == "auto")
    {
        Shard shard = FindAutomaticShard();
        Require(shard.index < shard.count,
                "--shard=auto: {} is past the number of processes; give i/N",
                shard.launcher);
        return shard;
    }
    const std::vector<std::string> parts = SplitString(text, '/');
    return {.index = ParseCount(parts.at(0)).value() - 1, .count = ParseCount(parts.at(1)).value()};
}

} // namespace ns3::codededge

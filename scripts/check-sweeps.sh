#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs one sweep unsharded, in three shards, under Open MPI and MPICH, and under GNU parallel with a killed job.
# shellcheck source=scripts/checks.sh
source "$(dirname "$0")/checks.sh"

require_packages openmpi-bin mpich parallel
run_quietly "$root/coded-edge" build
optimize=$CODED_EDGE_BUILD/bin/coded-edge-optimize
sweep=("$optimize" --family=paper --maxNodes=5 --gamma=0:2:0.5 --privacy=1:2:1 --format=json)

expect_full_sweep() {
    local IFS=,
    "$optimize" --merge="$*" --format=json | cmp - full.jsonl || fail "$* differ from the unsharded sweep"
    (($(cat "$@" | wc -l) == 10)) || fail "$* do not have one line per point"
}

"${sweep[@]}" >full.jsonl
for shard in 1 2 3; do
    "${sweep[@]}" --shard=$shard/3 >shard$shard.jsonl
done
expect_full_sweep shard?.jsonl
if "$optimize" --merge=shard1.jsonl,shard2.jsonl >/dev/null 2>&1; then
    fail "a missing shard was not reported"
fi

as_root=()
((EUID != 0)) || as_root=(--allow-run-as-root)
command="$(printf '%q ' "${sweep[@]}") --shard=auto"
run_quietly mpirun.openmpi "${as_root[@]}" --oversubscribe -np 2 sh -c "$command >ompi\$OMPI_COMM_WORLD_RANK.jsonl"
expect_full_sweep ompi?.jsonl
run_quietly mpiexec.mpich -n 3 sh -c "$command >mpich\$PMI_RANK.jsonl"
expect_full_sweep mpich?.jsonl

study=("$CODED_EDGE_BUILD/bin/coded-edge-run" --rounds=20 --gamma=0:2:0.5 --format=json)
run_quietly mpiexec.mpich -n 2 sh -c "$(printf '%q ' "${study[@]}") --shard=auto >study\$PMI_RANK.jsonl"
"${study[0]}" --merge=study0.jsonl,study1.jsonl --format=json | cmp - <("${study[@]}") ||
    fail "the shards of run differ from its unsharded sweep"

# The second job is killed the first time that it runs.
job="if [ {} = 2 ] && mkdir killed 2>/dev/null; then kill -9 \$\$; fi; $(printf '%q ' "${sweep[@]}") --shard={}/4 >part{}.jsonl"
if parallel --joblog jobs.log "$job" ::: 1 2 3 4 2>/dev/null; then
    fail "no job was killed"
fi
run_quietly parallel --joblog jobs.log --resume-failed "$job" ::: 1 2 3 4
(($(wc -l <jobs.log) == 6)) || fail "parallel did not rerun just the killed job"
expect_full_sweep part?.jsonl
echo "sweeps: ok"

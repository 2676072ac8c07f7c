#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: check-tidy.sh [REGEX...]
#
# Runs clang-tidy on the build's translation units, or on those whose path matches a REGEX, such as
# "rounds-objects". A unit is a whole component, so the headers are parsed once for all its files.
# shellcheck source=scripts/checks.sh
source "$(dirname "$0")/checks.sh"

require_build_packages libgtest-dev libflint-dev libbenchmark-dev clang-tidy-22
# With tests and benchmarks, compile_commands.json has every source.
if [[ $(get_cache_value CODED_EDGE_TESTS) != ON || $(get_cache_value CODED_EDGE_BENCHMARKS) != ON ]]; then
    run_quietly cmake -S "$root" -B "$CODED_EDGE_BUILD" -G Ninja -DCODED_EDGE_TESTS=ON -DCODED_EDGE_BENCHMARKS=ON
fi
run-clang-tidy-22 -p "$CODED_EDGE_BUILD" -j "$(nproc)" -quiet -hide-progress \
    -config-file="$root/.clang-tidy" -extra-arg="$(get_clang_gcc_option)" -extra-arg=-w "$@"
echo "clang-tidy: ok"

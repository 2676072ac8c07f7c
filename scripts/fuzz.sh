#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: fuzz.sh [SECONDS [TARGET...]]
#
# Runs the fuzz targets (matrix, design, packet, datagram, onnx, option) under libFuzzer and the sanitizers.
# An input that fails is left in build-fuzz/; once the fault is fixed, add it to test/fuzz/corpus/.
# A .mat input on which matio crashes in its child process is left there too, but fails no target.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

seconds=${1:-180}
targets=("${@:2}")
((${#targets[@]})) || targets=(matrix design packet datagram onnx option)
build=$root/build-fuzz
flags=(-O1 -g1 "-fsanitize=address,undefined" -fno-sanitize-recover=all)

require_build_packages clang-22 libclang-rt-22-dev
flags+=("$(get_clang_gcc_option)")
cmake -S "$root" -B "$build" -G Ninja -DCMAKE_CXX_COMPILER=clang++-22 -DCMAKE_BUILD_TYPE=None \
    -DCODED_EDGE_PROGRAMS=OFF "-DCMAKE_CXX_FLAGS=${flags[*]} -fsanitize=fuzzer-no-link" >/dev/null
cmake --build "$build" -j "$(nproc)"
cd "$build"
for target in "${targets[@]}"; do
    clang++-22 -std=c++23 "${flags[@]}" -fsanitize=fuzzer -Iinclude -Iinternal "$root/test/fuzz/$target-fuzzer.cc" \
        -Llib -Wl,-rpath,"$build/lib" -lcoded-edge -lns3-core -lns3-network -o "fuzz-$target"
    mkdir -p "corpus-$target"
    "./fuzz-$target" -max_total_time="$seconds" -max_len=4096 -timeout=10 -verbosity=0 -print_final_stats=1 \
        -artifact_prefix="$target-" "corpus-$target" "$root/test/fuzz/corpus/$target"
done

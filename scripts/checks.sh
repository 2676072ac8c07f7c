# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Sourced by the check scripts, which run in a temporary directory outside the checkout.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export CODED_EDGE_BUILD=${CODED_EDGE_BUILD:-$root/build}
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$root/examples/data/digits" .
digits_options=(--matrix="$work/digits/weights.csv" --inputs="$work/digits/inputs.csv" --output="$work/y.csv")

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Shows a command's output only if it fails.
run_quietly() {
    "$@" >"$work/log" 2>&1 || { tail -n 60 "$work/log" >&2 && fail "$*"; }
}

# Usage: expect_output TEXT COMMAND... The command must succeed and print TEXT.
expect_output() {
    local text=$1
    shift
    run_quietly "$@"
    grep -qF -- "$text" "$work/log" || { cat "$work/log" >&2 && fail "$* did not print '$text'"; }
}

# Runs coded-edge-run on the digits model, and compares what the users decoded with W x.
expect_digits() {
    rm -f "$work/y.csv"
    run_quietly "$@" "${digits_options[@]}"
    paste <(tr ',' '\n' <"$work/y.csv") <(tr ',' '\n' <"$work/digits/expected.csv") |
        LC_ALL=C awk 'NF != 2 || ($1 - $2) ^ 2 > 1e-8 { bad = 1 } END { exit bad || NR != 200 }' ||
        fail "$* decoded values that differ from expected.csv"
}

# Usage: expect_consumer LINES [CMAKE_OPTION...]
# Builds and runs the digits example as another project, which imports coded-edge with the CMake LINES.
expect_consumer() {
    local lines=$1
    shift
    mkdir consumer
    cp "$root/examples/coded-edge-digits.cc" consumer/main.cc
    cat >consumer/CMakeLists.txt <<END
cmake_minimum_required(VERSION 4.4)
project(consumer C CXX)
$lines
add_executable(consumer main.cc)
target_compile_definitions(consumer PRIVATE CODED_EDGE_DATA="$work")
target_link_libraries(consumer PRIVATE coded-edge::coded-edge)
END
    run_quietly cmake -S consumer -B consumer/build -G Ninja "$@"
    run_quietly cmake --build consumer/build -j "$(nproc)"
    expect_output "19 of 20 digits" consumer/build/consumer
}

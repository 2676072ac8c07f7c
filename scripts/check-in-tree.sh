#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: check-in-tree.sh NS3_TREE [MODULES [CONFIGURE_OPTION...]]
#
# Checks out this repository's last commit as contrib/coded-edge, configures the tree in the debug
# profile, and runs the programs, the examples, a scratch script and test.py there. MODULES are
# further ns-3 modules to enable, separated by semicolons. The clone and the build products stay in
# the tree, so the next run compiles only what changed.
[[ -x ${1:-}/ns3 ]] || { echo "usage: $0 NS3_TREE [MODULES [CONFIGURE_OPTION...]]" >&2 && exit 2; }
tree=$(cd "$1" && pwd)
modules=${2:-}
# shellcheck source=scripts/checks.sh
source "$(dirname "$0")/checks.sh"

check_toolchain
require_library_packages git python3
cd "$tree"

clone=contrib/coded-edge
if [[ ! -e $clone ]]; then
    git init -q $clone
    git -C $clone config coded-edge.disposable true
fi
git config --file $clone/.git/config coded-edge.disposable >/dev/null ||
    fail "$tree/$clone was not created by this script; use another tree"
git -C $clone fetch -q "$root" HEAD
git -C $clone checkout -q --detach FETCH_HEAD
cp -p $clone/examples/coded-edge-first.cc scratch/coded-edge-check.cc

run_quietly ./ns3 configure -G Ninja -d debug --cxx-standard=23 --enable-examples --enable-tests \
    --enable-modules="coded-edge${modules:+;$modules}" --filter-module-examples-and-tests=coded-edge "${@:3}"
if grep -A 2 "^CMake .*Warning.* at $clone" "$work/log" >&2; then
    fail "CMake warns about our files"
fi

# Only what is run is built. The build directory may hold examples from another choice of modules.
examples=$(ninja -C cmake-cache -t targets all |
    sed -n 's|.*/contrib/coded-edge/examples/[^/]*-\(coded-edge-[^/]*\)-debug:.*|\1|p' | sort -u)
[[ $examples == *coded-edge-first* ]] || fail "the examples were not found among the tree's targets"
# shellcheck disable=SC2086 # one word for each example
run_quietly cmake --build cmake-cache -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
    --target test-runner coded-edge-{run,optimize,reproduce} scratch_coded-edge-check $examples

run=(./ns3 run --no-build)
expect_output "1 of 1 tests passed" ./test.py --no-build -s coded-edge
expect_output "19 of 20 digits" "${run[@]}" coded-edge-digits
expect_output "20 correct" "${run[@]}" coded-edge-check -- --rounds=20
expect_digits "${run[@]}" coded-edge-run -- --rounds=2
expect_output "Mean latency" "${run[@]}" coded-edge-optimize -- --family=paper --maxNodes=4
for network in wifi lte; do
    if [[ ";$modules;" == *";$network;"* ]]; then
        expect_digits "${run[@]}" coded-edge-run -- --rounds=1 --network=$network
    fi
done
for example in $examples; do
    echo "running $example"
    run_quietly "${run[@]}" "$example"
done
echo "ns-$(cat VERSION) tree: ok"

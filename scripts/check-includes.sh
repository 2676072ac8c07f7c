#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: check-includes.sh [--fix] [FILE...]
#
# Checks that each C++ file compiles outside a unity build, and includes every standard header that
# it uses; --fix adds the missing ones. Without FILEs, it checks all tracked files.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export CODED_EDGE_BUILD=${CODED_EDGE_BUILD:-$root/build}
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"

export build=$CODED_EDGE_BUILD/non-unity fix='' gcc_option
if [[ ${1:-} == --fix ]]; then
    fix=yes
    shift
fi
require_build_packages libgtest-dev libflint-dev libbenchmark-dev clang-22 clang-tools-22 clang-format-22
cmake -S "$root" -B "$build" -G Ninja -DCODED_EDGE_TESTS=ON -DCODED_EDGE_BENCHMARKS=ON \
    -DCMAKE_UNITY_BUILD=OFF >/dev/null

# Parsing the standard library would take most of the time, so it is precompiled. That hides no
# missing header: the tool compares the names that a file uses with its #include lines.
gcc_option=$(get_clang_gcc_option)
clang++-22 "$gcc_option" -std=c++23 -w -fpch-instantiate-templates -x c++-header - -o "$build/std.pch" \
    <<<'#include <bits/stdc++.h>'

check_file() {
    local missing clang_options=("$gcc_option" -w -include-pch "$build/std.pch" -Xclang -fno-validate-pch)
    # Only the standard headers have no extension.
    missing=$(clang-include-cleaner-22 -p "$build" "${clang_options[@]/#/--extra-arg=}" --disable-remove \
        --print=changes --ignore-headers='[.][a-z]+' ${fix:+--edit} "$1") || return 1
    [[ -n $missing ]] || return 0
    missing=${missing//+ /}
    echo "$1 ${fix:+no longer }lacks ${missing//$'\n'/ }"
    [[ -n $fix ]] && clang-format-22 -i "$1"
}
export -f check_file

list_files() {
    if (($#)); then
        printf '%s\0' "$@"
    else
        git ls-files -z ':/*.cc' ':/*.h'
    fi
}

# shellcheck disable=SC2016 # the inner shell expands it
list_files "$@" | xargs -0 -n 1 -P "$(nproc)" bash -c 'check_file "$1"' bash

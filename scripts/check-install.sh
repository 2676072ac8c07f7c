#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# cmake --install, then the installed program, and find_package from another project.
# shellcheck source=scripts/checks.sh
source "$(dirname "$0")/checks.sh"

run_quietly "$root/coded-edge" build
run_quietly cmake --install "$CODED_EDGE_BUILD" --prefix "$work/prefix"
expect_digits prefix/bin/coded-edge-run
grep -qx "version: $(get_cache_value CMAKE_PROJECT_VERSION)" prefix/share/doc/coded-edge/CITATION.cff ||
    fail "the version in CITATION.cff differs from that in CMakeLists.txt"
expect_consumer "find_package(coded-edge 1.0 REQUIRED)" -DCMAKE_PREFIX_PATH="$work/prefix"
echo "install and find_package: ok"

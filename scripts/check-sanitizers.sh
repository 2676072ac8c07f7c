#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# All tests under AddressSanitizer and UndefinedBehaviorSanitizer. Options go to CTest.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

export CODED_EDGE_BUILD=$root/build-sanitizers
"$root/coded-edge" build -DCMAKE_BUILD_TYPE=None \
    "-DCMAKE_CXX_FLAGS=-O2 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
"$root/coded-edge" test "$@"

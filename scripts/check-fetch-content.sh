#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# FetchContent of the checkout's last commit, by a git URL.
# shellcheck source=scripts/checks.sh
source "$(dirname "$0")/checks.sh"

require_build_packages git
expect_consumer "include(FetchContent)
FetchContent_Declare(coded-edge GIT_REPOSITORY \"file://$root\" GIT_TAG $(git -C "$root" rev-parse HEAD))
FetchContent_MakeAvailable(coded-edge)"
echo "FetchContent: ok"

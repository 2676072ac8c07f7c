# SPDX-License-Identifier: GPL-2.0-only

include(CMakeFindDependencyMacro)
find_dependency(ns3)
include("${CMAKE_CURRENT_LIST_DIR}/coded-edge-targets.cmake")

# SPDX-License-Identifier: GPL-2.0-only

cmake_minimum_required(VERSION 4.4)
set(coded_edge_version 1.1.0) # as in CITATION.cff

if(COMMAND build_lib)
  # An ns-3 tree scans this file for the modules that we need: ${libcore} ${libnetwork}
  include(cmake/in-tree.cmake)
else()
  project(coded-edge VERSION ${coded_edge_version} LANGUAGES C CXX
          DESCRIPTION "Private coded edge computing for ns-3")
  include(cmake/standalone.cmake)
endif()

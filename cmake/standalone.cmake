# SPDX-License-Identifier: GPL-2.0-only
#
# The build against an installed ns-3, by itself or within another project.

include(GNUInstallDirs)
option(CODED_EDGE_PROGRAMS "Build the programs, examples and experiments" ${PROJECT_IS_TOP_LEVEL})
option(CODED_EDGE_TESTS "Build the tests (GoogleTest, FLINT)" OFF)
option(CODED_EDGE_BENCHMARKS "Build the benchmarks (Google Benchmark, FLINT, OpenBLAS)" OFF)
option(CODED_EDGE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
  set(CMAKE_INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}"
                          "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}/coded-edge")
endif()
set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${CODED_EDGE_WERROR})

# Names in unnamed namespaces must differ within a target, except for the log component's.
# -DCMAKE_UNITY_BUILD=OFF compiles each file separately.
option(CMAKE_UNITY_BUILD "Compile the sources of a target as one translation unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_UNITY_BUILD_UNIQUE_ID g_log)

# GCC takes a source in a unity build for a header, hence -Wno-subobject-linkage. It spends a sixth
# of its time on garbage collection, unless its heap may first grow to 1 GiB.
add_compile_options(-Wall -Wextra -Wpedantic
                    "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage;--param=ggc-min-heapsize=1048576>")

find_package(ns3 REQUIRED)
find_package(Threads REQUIRED)
if(ns3_VERSION MATCHES "^[0-9]+[.][0-9]" AND ns3_VERSION VERSION_LESS 3.37)
  set(directory "${ns3_DIR}")
  unset(ns3_DIR CACHE) # or the next attempt would find it again
  message(FATAL_ERROR "coded-edge needs ns-3.37 or later, and ${directory} has ns-${ns3_VERSION}. "
                      "Name a newer one in CMAKE_PREFIX_PATH.")
endif()

# Before ns-3.43, a module's target is ns3::lib<module>.
set(coded_edge_ns3_prefix ns3::)
if(TARGET ns3::libcore)
  set(coded_edge_ns3_prefix ns3::lib)
endif()
get_directory_property(imported_targets IMPORTED_TARGETS)
set(coded_edge_modules "")
foreach(target ${imported_targets})
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "SHARED_LIBRARY" AND target MATCHES "^${coded_edge_ns3_prefix}(.*)")
    list(APPEND coded_edge_modules ${CMAKE_MATCH_1})
  endif()
endforeach()
list(REMOVE_ITEM coded_edge_modules visualizer)
include(cmake/sources.cmake)

function(coded_edge_link_modules target scope)
  list(TRANSFORM ARGN PREPEND ${coded_edge_ns3_prefix})
  target_link_libraries(${target} ${scope} ${ARGN})
endfunction()

function(coded_edge_set_optimization target level)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
endfunction()

# The usage requirements of code that includes internal headers.
add_library(coded-edge-internal INTERFACE)
target_compile_definitions(coded-edge-internal INTERFACE ${coded_edge_definitions})
target_include_directories(coded-edge-internal INTERFACE "${PROJECT_BINARY_DIR}/include"
                                                         "${coded_edge_internal_includes}")
target_include_directories(coded-edge-internal SYSTEM INTERFACE ${coded_edge_system_includes})
target_link_libraries(coded-edge-internal INTERFACE ${coded_edge_libraries} Threads::Threads)
coded_edge_link_modules(coded-edge-internal INTERFACE ${coded_edge_linked_modules})

foreach(component ${coded_edge_components})
  set(target coded-edge-${component}-objects)
  coded_edge_glob(sources *.cc ${coded_edge_${component}_directories})
  add_library(${target} OBJECT ${sources})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(${target} PRIVATE coded-edge-internal)
  # An installed ns-3 is a release build, in which NS_LOG would expand to nothing.
  target_compile_definitions(${target} PRIVATE NS3_LOG_ENABLE)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition -fno-plt)
  coded_edge_set_optimization(${target} ${coded_edge_${component}_optimization})
  # The linker keeps the first copy of an inline function, which should be the most optimized one.
  if(coded_edge_${component}_optimization STREQUAL "-O3")
    list(PREPEND coded_edge_objects ${target})
  else()
    list(APPEND coded_edge_objects ${target})
  endif()
endforeach()

add_library(coded-edge SHARED)
add_library(coded-edge::coded-edge ALIAS coded-edge)
set_target_properties(coded-edge PROPERTIES VERSION ${PROJECT_VERSION}
                                            SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(coded-edge PRIVATE "$<BUILD_LOCAL_INTERFACE:coded-edge-internal;${coded_edge_objects}>")
coded_edge_link_modules(coded-edge PUBLIC ${coded_edge_linked_modules})
target_compile_features(coded-edge PUBLIC cxx_std_23)
# The linker must keep unreferenced modules, or their TypeIds are not registered.
target_link_options(coded-edge PUBLIC LINKER:--no-as-needed PRIVATE LINKER:-Bsymbolic-functions)
target_include_directories(coded-edge PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

coded_edge_forward_headers("${PROJECT_BINARY_DIR}/include" ${coded_edge_headers})
list(TRANSFORM coded_edge_headers REPLACE ".*/(.*)" "#include \"ns3/\\1\"\n" OUTPUT_VARIABLE includes)
string(CONCAT includes "#pragma once\n" ${includes})
set(coded_edge_module_header "${PROJECT_BINARY_DIR}/include/ns3/coded-edge-module.h")
file(GENERATE OUTPUT "${coded_edge_module_header}" CONTENT "${includes}")

# For the class reference, and the check of its samples.
list(JOIN coded_edge_headers "\n" lines)
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/public-headers.txt" CONTENT "${lines}\n")

if(NOT CODED_EDGE_PROGRAMS)
  return()
endif()

foreach(program ${coded_edge_programs})
  coded_edge_glob(sources *.cc tools/${program})
  add_executable(coded-edge-${program} ${sources})
  target_link_libraries(coded-edge-${program} PRIVATE $<$<STREQUAL:${program},calibrate>:coded-edge-openblas>
                        $<$<NOT:$<STREQUAL:${program},run>>:coded-edge> coded-edge-internal)
  coded_edge_set_optimization(coded-edge-${program} -Og)
endforeach()
# run links the components directly, so that its first build does not wait for the search.
list(REMOVE_ITEM coded_edge_objects coded-edge-search-objects coded-edge-optimize-objects)
target_link_libraries(coded-edge-run PRIVATE ${coded_edge_objects})
target_link_options(coded-edge-run PRIVATE LINKER:--no-as-needed)

# A script sees only the public headers, as a user's does.
function(coded_edge_add_script name source)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(${name} PRIVATE coded-edge)
  coded_edge_link_modules(${name} PRIVATE ${ARGN})
  coded_edge_set_optimization(${name} -O1)
endfunction()
add_subdirectory(examples)
add_subdirectory(scratch)

if(CODED_EDGE_TESTS OR CODED_EDGE_BENCHMARKS)
  find_library(CODED_EDGE_FLINT flint REQUIRED)
endif()
if(CODED_EDGE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(CODED_EDGE_BENCHMARKS)
  add_subdirectory(bench)
endif()
include(cmake/install.cmake)

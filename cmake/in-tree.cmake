# SPDX-License-Identifier: GPL-2.0-only
#
# The build as contrib/coded-edge in an ns-3 tree, with whichever modules that tree enables.

cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME directory_name)
if(NOT directory_name STREQUAL "coded-edge")
  message(FATAL_ERROR "ns-3 needs a module's directory to have the module's name: "
                      "rename contrib/${directory_name} to contrib/coded-edge")
endif()
if(CMAKE_CXX_STANDARD LESS 23)
  message(FATAL_ERROR "coded-edge needs C++23, and this tree uses C++${CMAKE_CXX_STANDARD}: "
                      "add --cxx-standard=23 to ./ns3 configure")
endif()
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# A static tree needs an archive of each library and of its dependencies. Distributions lack these.
if(NS3_STATIC)
  set(CODED_EDGE_ONNX OFF)
  set(CODED_EDGE_NPZ OFF)
  set(CODED_EDGE_MAT OFF)
endif()

set(coded_edge_modules ${ns3-all-enabled-modules})
include(cmake/sources.cmake)

# ns-3 copies these to the object library of a static or monolib build.
add_compile_definitions(${coded_edge_definitions})
include_directories(SYSTEM ${coded_edge_system_includes})

# ns-3 never updates its forwarding headers, so they go stale when a header moves or is added.
if(NOT coded_edge_headers STREQUAL CODED_EDGE_EXPORTED_HEADERS)
  file(GLOB stale_headers "${CMAKE_HEADER_OUTPUT_DIRECTORY}/coded-edge-*.h")
  file(REMOVE "${CMAKE_HEADER_OUTPUT_DIRECTORY}/coded-edge-module.h" ${stale_headers})
  set(CODED_EDGE_EXPORTED_HEADERS "${coded_edge_headers}" CACHE INTERNAL "")
endif()

# Sets `variable` to the tree's libraries for the named modules.
function(coded_edge_get_module_libraries variable)
  set(libraries "")
  foreach(module ${ARGN})
    list(APPEND libraries ${lib${module}})
  endforeach()
  set(${variable} ${libraries} PARENT_SCOPE)
endfunction()

function(coded_edge_add_script name source)
  coded_edge_get_module_libraries(libraries core ${ARGN})
  build_lib_example(NAME ${name} SOURCE_FILES ${source} LIBRARIES_TO_LINK ${libraries})
endfunction()

# Compiles the sources of each group as one translation unit, as the standalone build does.
function(coded_edge_enable_unity_build mode)
  foreach(target ${ARGN})
    if(TARGET ${target})
      set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE ${mode}
                            UNITY_BUILD_BATCH_SIZE 0 UNITY_BUILD_UNIQUE_ID g_log)
      target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    endif()
  endforeach()
endfunction()

coded_edge_get_module_libraries(module_libraries ${coded_edge_linked_modules})
coded_edge_glob(sources *.cc ${coded_edge_directories})
build_lib(
  LIBNAME coded-edge
  SOURCE_FILES ${sources}
  HEADER_FILES ${coded_edge_headers}
  LIBRARIES_TO_LINK ${module_libraries} ${coded_edge_libraries}
  TEST_SOURCES test/ns3/coded-edge-test-suite.cc)
# After build_lib, which exports the include directories that it finds to the module's users.
include_directories("${coded_edge_internal_includes}")

foreach(component ${coded_edge_components})
  coded_edge_glob(sources *.cc ${coded_edge_${component}_directories})
  set_property(SOURCE ${sources} PROPERTY UNITY_GROUP ${component})
endforeach()
# Before ns-3.43, the sources belong to libcoded-edge-obj.
coded_edge_enable_unity_build(GROUP ${libcoded-edge} libcoded-edge-obj)

# From ns-3.43 on, a static or monolib build compiles the sources again in coded-edge-obj. That
# target is created later and in another directory, where our source properties do not apply.
function(coded_edge_configure_static_objects)
  if(NOT TARGET coded-edge-obj)
    return()
  endif()
  coded_edge_enable_unity_build(GROUP coded-edge-obj)
  get_target_property(sources coded-edge-obj SOURCES)
  foreach(source ${sources})
    foreach(name COMPILE_OPTIONS SKIP_PRECOMPILE_HEADERS UNITY_GROUP)
      get_property(value SOURCE ${source} TARGET_DIRECTORY coded-edge PROPERTY ${name})
      if(value)
        set_property(SOURCE ${source} TARGET_DIRECTORY coded-edge-obj PROPERTY ${name} ${value})
      endif()
    endforeach()
  endforeach()
endfunction()
cmake_language(DEFER DIRECTORY "${PROJECT_SOURCE_DIR}" CALL coded_edge_configure_static_objects)

foreach(program ${coded_edge_programs})
  coded_edge_glob(sources *.cc tools/${program})
  build_exec(
    EXECNAME coded-edge-${program}
    SOURCE_FILES ${sources}
    LIBRARIES_TO_LINK $<$<STREQUAL:${program},calibrate>:coded-edge-openblas> ${libcoded-edge} ${module_libraries}
    EXECUTABLE_DIRECTORY_PATH ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/contrib/coded-edge/tools)
  coded_edge_enable_unity_build(BATCH coded-edge-${program})
endforeach()

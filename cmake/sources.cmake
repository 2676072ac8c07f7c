# SPDX-License-Identifier: GPL-2.0-only
#
# The directories of the library, for both the standalone build and an ns-3 tree. The includer sets
# coded_edge_modules to the available ns-3 modules. Code that needs a missing module is left out.

cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH coded_edge_root)
include("${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake")

# Sets `variable` to whether all of the named ns-3 modules are available.
function(coded_edge_has_modules variable)
  list(REMOVE_ITEM ARGN ${coded_edge_modules})
  string(COMPARE EQUAL "${ARGN}" "" available)
  set(${variable} ${available} PARENT_SCOPE)
endfunction()

# Sets `variable` to the files that match `pattern` in the named directories.
function(coded_edge_glob variable pattern)
  list(TRANSFORM ARGN REPLACE "(.+)" "${coded_edge_root}/\\1/${pattern}")
  file(GLOB files RELATIVE "${coded_edge_root}" CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${files} PARENT_SCOPE)
endfunction()

# If the named ns-3 modules are available, links them and defines CODED_EDGE_WITH_<feature>.
set(coded_edge_linked_modules core network)
macro(coded_edge_add_feature feature)
  coded_edge_has_modules(coded_edge_with_${feature} ${ARGN})
  if(coded_edge_with_${feature})
    list(APPEND coded_edge_linked_modules ${ARGN})
    list(APPEND coded_edge_definitions CODED_EDGE_WITH_${feature})
  endif()
endmacro()
coded_edge_add_feature(SOCKETS internet)
coded_edge_add_feature(ENERGY energy)
coded_edge_add_feature(FADING mobility propagation)
coded_edge_add_feature(SPECTRUM mobility propagation spectrum)
coded_edge_add_feature(WIFI_PHY wifi)
coded_edge_add_feature(WIFI wifi internet mobility point-to-point)
coded_edge_add_feature(LTE lte internet mobility point-to-point)
list(REMOVE_DUPLICATES coded_edge_linked_modules)

# A component is a set of directories that the standalone build compiles as one translation unit,
# because headers dominate the compile time of a small file. `optimization` is the highest level
# from which it gains.
set(coded_edge_components "")
set(coded_edge_directories "")
macro(coded_edge_add_component name optimization)
  list(APPEND coded_edge_components ${name})
  set(coded_edge_${name}_optimization ${optimization})
  coded_edge_add_directories(${name} ${ARGN})
endmacro()
macro(coded_edge_add_directories component)
  list(APPEND coded_edge_${component}_directories ${ARGN})
  list(APPEND coded_edge_directories ${ARGN})
endmacro()

# The largest components come first, so that all cores stay busy to the end of a build.
coded_edge_add_component(data -O1 src/io src/files src/statistics src/layers src/onnx
                         src/generation helper)
coded_edge_add_component(rounds -O3 model/base model/processor model/applications model/transport
                         model/radio model/rounds model/components)
coded_edge_add_component(study -Og src/reports study/networks study/settings study/experiment
                         study/sweep)
coded_edge_add_component(search -O2 src/search)
coded_edge_add_component(optimize -Og study/optimize)
# Over sockets, a simulation's time goes to ns-3's own code.
if(coded_edge_with_SOCKETS OR coded_edge_with_ENERGY OR coded_edge_with_FADING)
  coded_edge_add_component(networks -O1)
endif()
coded_edge_add_component(designs -O2 src/design src/radio)
coded_edge_add_component(mathematics -O3 src/base src/field src/codes src/checks src/round)
if(coded_edge_with_SOCKETS)
  coded_edge_add_directories(networks model/sockets)
endif()
if(coded_edge_with_ENERGY)
  coded_edge_add_directories(networks model/energy)
endif()
if(coded_edge_with_FADING)
  coded_edge_add_directories(networks model/physical)
endif()

# Only the kernels get the wider instruction sets, and one is selected at run time. The portable
# kernel needs its loops vectorized, but not the additions that feed 128-bit products.
function(coded_edge_set_kernel_options source)
  set_source_files_properties(src/field/${source} PROPERTIES COMPILE_OPTIONS "-O3;${ARGN}"
                              SKIP_PRECOMPILE_HEADERS ON)
endfunction()
coded_edge_set_kernel_options(coded-edge-kernel-portable.cc -fno-tree-slp-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  coded_edge_add_directories(mathematics src/field/x86)
  coded_edge_set_kernel_options(x86/coded-edge-kernel-avx2.cc -mavx2)
  coded_edge_set_kernel_options(x86/coded-edge-kernel-limbs.cc -mavx2)
  coded_edge_set_kernel_options(x86/coded-edge-kernel-avx512.cc -mavx512f)
  coded_edge_set_kernel_options(x86/coded-edge-kernel-ifma.cc -mavx512f -mavx512ifma)
endif()

# Each directory lists its installed headers in public-headers.txt.
set(coded_edge_headers "")
coded_edge_glob(header_lists public-headers.txt ${coded_edge_directories})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header_lists})
foreach(header_list ${header_lists})
  cmake_path(GET header_list PARENT_PATH directory)
  file(STRINGS "${coded_edge_root}/${header_list}" names)
  list(TRANSFORM names PREPEND ${directory}/)
  list(APPEND coded_edge_headers ${names})
endforeach()

# Every header is included as "ns3/<name>". This writes such forwarding headers into `directory`.
function(coded_edge_forward_headers directory)
  foreach(header ${ARGN})
    cmake_path(GET header FILENAME name)
    file(GENERATE OUTPUT "${directory}/ns3/${name}" CONTENT "#include \"${coded_edge_root}/${header}\"\n")
  endforeach()
endfunction()

# Only calibrate links OpenBLAS, which starts threads as it loads. It must precede ns-3 on a link
# line, because ns-3 brings GSL, whose slow CBLAS has the same symbols.
set(coded_edge_programs run optimize reproduce)
find_library(CODED_EDGE_OPENBLAS openblas)
find_path(CODED_EDGE_OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas)
if(CODED_EDGE_OPENBLAS AND CODED_EDGE_OPENBLAS_INCLUDE)
  list(APPEND coded_edge_programs calibrate)
  add_library(coded-edge-openblas UNKNOWN IMPORTED)
  set_target_properties(coded-edge-openblas PROPERTIES IMPORTED_LOCATION ${CODED_EDGE_OPENBLAS}
                        INTERFACE_INCLUDE_DIRECTORIES ${CODED_EDGE_OPENBLAS_INCLUDE})
else()
  message(STATUS "coded-edge is built without: calibrate (Debian: libopenblas-dev)")
endif()

coded_edge_glob(internal_headers *.h ${coded_edge_directories} tools/reproduce tools/calibrate)
list(REMOVE_ITEM internal_headers ${coded_edge_headers})
set(coded_edge_internal_includes "${CMAKE_CURRENT_BINARY_DIR}/internal")
coded_edge_forward_headers("${coded_edge_internal_includes}" ${internal_headers})

# SPDX-License-Identifier: GPL-2.0-only
#
# Checks the compiler, and finds the third-party libraries. The results are coded_edge_definitions,
# coded_edge_system_includes and coded_edge_libraries.

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
  message(FATAL_ERROR "coded-edge needs GCC 16 or later, and ${CMAKE_CXX_COMPILER} is GCC "
                      "${CMAKE_CXX_COMPILER_VERSION}. Set CXX, and configure a new build directory.")
endif()

set(coded_edge_definitions CODED_EDGE_VERSION="${coded_edge_version}")
set(coded_edge_system_includes "")
set(coded_edge_libraries "")

# Finds one dependency, and adds it to the results. With a PURPOSE it is optional: the option
# CODED_EDGE_<name> disables it, and CODED_EDGE_WITH_<name> is defined if it was found.
function(coded_edge_find_dependency name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PURPOSE;PACKAGES" "HEADERS;LIBRARIES")
  set(includes "")
  set(libraries "")
  foreach(header IN LISTS arg_HEADERS)
    string(MAKE_C_IDENTIFIER "CODED_EDGE_${header}" variable)
    find_path(${variable} ${header} PATH_SUFFIXES eigen3)
    list(APPEND includes ${${variable}})
  endforeach()
  foreach(library IN LISTS arg_LIBRARIES)
    find_library(CODED_EDGE_${library}_LIBRARY ${library})
    list(APPEND libraries ${CODED_EDGE_${library}_LIBRARY})
  endforeach()
  if(DEFINED arg_PURPOSE)
    option(CODED_EDGE_${name} "${arg_PURPOSE}, if the libraries are found" ON)
    if(NOT CODED_EDGE_${name} OR "${includes};${libraries}" MATCHES NOTFOUND)
      message(STATUS "coded-edge is built without: ${arg_PURPOSE} (Debian: ${arg_PACKAGES})")
      return()
    endif()
    list(APPEND coded_edge_definitions CODED_EDGE_WITH_${name})
  elseif("${includes};${libraries}" MATCHES NOTFOUND)
    message(FATAL_ERROR "coded-edge needs ${name} (Debian: ${arg_PACKAGES})")
  endif()
  list(APPEND coded_edge_system_includes ${includes})
  list(APPEND coded_edge_libraries ${libraries})
  return(PROPAGATE coded_edge_definitions coded_edge_system_includes coded_edge_libraries)
endfunction()

# As above for ONNX, whose headers and library work only with the protobuf that generated them. A
# search path with two prefixes can mix versions, so a test program must link.
function(coded_edge_find_onnx)
  coded_edge_find_dependency(ONNX PURPOSE "Read ONNX files" PACKAGES "libonnx-dev libprotobuf-dev"
                             HEADERS onnx/onnx-ml.pb.h google/protobuf/descriptor.h
                             LIBRARIES onnx_proto protobuf)
  if(NOT CODED_EDGE_WITH_ONNX IN_LIST coded_edge_definitions)
    return()
  endif()
  list(APPEND coded_edge_definitions ONNX_ML=1 ONNX_NAMESPACE=onnx)
  # From version 22 on, protobuf needs Abseil, and its CMake package names those libraries.
  cmake_path(GET CODED_EDGE_protobuf_LIBRARY PARENT_PATH directory)
  find_package(Protobuf CONFIG QUIET GLOBAL PATHS "${directory}/cmake" NO_DEFAULT_PATH)
  if(Protobuf_FOUND)
    list(APPEND coded_edge_libraries protobuf::libprotobuf)
  endif()

  set(configuration "${coded_edge_system_includes};${coded_edge_libraries}")
  if(NOT configuration STREQUAL CODED_EDGE_ONNX_TESTED_CONFIGURATION)
    try_compile(links SOURCE_FROM_CONTENT onnx.cc [[
                  #include <onnx/onnx_pb.h>
                  int main() { return onnx::ModelProto().ParseFromArray("", 0); }]]
                CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${coded_edge_system_includes}"
                COMPILE_DEFINITIONS -DONNX_ML=1 -DONNX_NAMESPACE=onnx
                LINK_LIBRARIES ${coded_edge_libraries} NO_CACHE)
    if(NOT links)
      message(WARNING "coded-edge is built without ONNX: ${CODED_EDGE_onnx_proto_LIBRARY} does not "
                      "work with ${CODED_EDGE_protobuf_LIBRARY}. Install both in one prefix, or "
                      "remove the other prefix from CMAKE_PREFIX_PATH, and configure again.")
      foreach(variable CODED_EDGE_onnx_onnx_ml_pb_h CODED_EDGE_google_protobuf_descriptor_h
                       CODED_EDGE_onnx_proto_LIBRARY CODED_EDGE_protobuf_LIBRARY Protobuf_DIR)
        unset(${variable} CACHE)
      endforeach()
      return()
    endif()
    set(CODED_EDGE_ONNX_TESTED_CONFIGURATION "${configuration}" CACHE INTERNAL "")
  endif()
  return(PROPAGATE coded_edge_definitions coded_edge_system_includes coded_edge_libraries)
endfunction()

coded_edge_find_dependency(Boost PACKAGES libboost-dev HEADERS boost/version.hpp)
coded_edge_find_dependency(nlohmann-json PACKAGES nlohmann-json3-dev HEADERS nlohmann/json.hpp)
coded_edge_find_dependency(Eigen PACKAGES libeigen3-dev HEADERS Eigen/Cholesky)
coded_edge_find_dependency(ICU PACKAGES libicu-dev HEADERS unicode/unistr.h LIBRARIES icuuc icudata)
coded_edge_find_dependency(NPZ PURPOSE "Read .npz files" PACKAGES libzip-dev
                           HEADERS zip.h LIBRARIES zip)
coded_edge_find_dependency(MAT PURPOSE "Read .mat files" PACKAGES "libmatio-dev zlib1g-dev"
                           HEADERS matio.h zlib.h LIBRARIES matio z)
coded_edge_find_dependency(SODIUM PURPOSE "Encrypt messages and send seeds" PACKAGES libsodium-dev
                           HEADERS sodium.h LIBRARIES sodium)
coded_edge_find_onnx()

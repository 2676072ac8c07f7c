# SPDX-License-Identifier: GPL-2.0-only

find_package(benchmark REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(coded-edge-bench ${sources})
target_include_directories(coded-edge-bench PRIVATE ../test/support)
target_link_libraries(coded-edge-bench PRIVATE coded-edge-openblas coded-edge coded-edge-internal
                                               benchmark::benchmark ${CODED_EDGE_FLINT})
target_compile_definitions(coded-edge-bench PRIVATE
  CODED_EDGE_RUN="$<TARGET_FILE:coded-edge-run>" CODED_EDGE_OPTIMIZE="$<TARGET_FILE:coded-edge-optimize>"
  CODED_EDGE_DATA="${PROJECT_SOURCE_DIR}/examples/data" CODED_EDGE_INPUTS="${CMAKE_CURRENT_BINARY_DIR}/inputs")
add_dependencies(coded-edge-bench coded-edge-run coded-edge-optimize)

# Eigen selects its vector instructions at compile time. GCC warns falsely inside those of AVX-512.
set_source_files_properties(field-cost-bench.cc PROPERTIES COMPILE_OPTIONS
  "-O3;-march=native;-DEIGEN_NO_DEBUG;$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>")

file(GLOB sources CONFIGURE_DEPENDS validation/*.cc)
add_executable(coded-edge-validate ${sources} ../tools/calibrate/coded-edge-calibration.cc)
target_link_libraries(coded-edge-validate PRIVATE coded-edge-openblas coded-edge coded-edge-internal)
coded_edge_set_optimization(coded-edge-validate -O2)

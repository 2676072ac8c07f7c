# SPDX-License-Identifier: GPL-2.0-only

# Adds an example, unless one of the named ns-3 modules is unavailable.
function(coded_edge_add_example name)
  coded_edge_has_modules(available ${ARGN})
  if(available)
    coded_edge_add_script(coded-edge-${name} coded-edge-${name}.cc ${ARGN})
  endif()
  if(TARGET coded-edge-${name})
    target_compile_definitions(coded-edge-${name}
                               PRIVATE CODED_EDGE_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
    set_property(GLOBAL APPEND PROPERTY CODED_EDGE_EXAMPLES coded-edge-${name})
  endif()
endfunction()

set(needs_wifi wifi internet mobility point-to-point applications flow-monitor energy)
set(needs_manet wifi internet mobility olsr energy)
set(needs_drive mobility propagation)
set(needs_coexistence ${needs_drive} spectrum wifi)
set(needs_road wifi internet mobility)
set(needs_lte lte internet mobility point-to-point)
set(needs_nr nr internet mobility point-to-point)

file(GLOB sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS coded-edge-*.cc)
list(TRANSFORM sources REPLACE "coded-edge-(.*)[.]cc" "\\1")
foreach(name ${sources})
  list(APPEND needs_${name} core)
  coded_edge_add_example(${name} ${needs_${name}})
endforeach()

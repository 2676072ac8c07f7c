# SPDX-License-Identifier: GPL-2.0-only
#
# Each .cc file here is a program, linked with every ns-3 module. It is built only when asked for,
# so an unfinished experiment breaks nothing else.

file(GLOB experiments CONFIGURE_DEPENDS *.cc)
foreach(source ${experiments})
  get_filename_component(name "${source}" NAME_WLE)
  string(MAKE_C_IDENTIFIER "${name}" target)
  coded_edge_add_script(scratch_${target} "${source}" ${coded_edge_modules})
  set_target_properties(scratch_${target} PROPERTIES
    EXCLUDE_FROM_ALL ON OUTPUT_NAME "${name}"
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin/scratch")
endforeach()

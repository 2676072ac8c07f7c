# SPDX-License-Identifier: GPL-2.0-only
#
# cmake --install, the files for find_package, and the Debian package.

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/coded-edge)

install(TARGETS coded-edge EXPORT coded-edge-targets)
list(TRANSFORM coded_edge_programs PREPEND coded-edge- OUTPUT_VARIABLE programs)
install(TARGETS ${programs})
install(FILES ${coded_edge_headers} "${coded_edge_module_header}"
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(DIRECTORY examples/data/digits DESTINATION ${CMAKE_INSTALL_DATADIR}/coded-edge)
file(GLOB pages CONFIGURE_DEPENDS *.md)
install(FILES ${pages} CITATION.cff LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN site EXCLUDE)
install(EXPORT coded-edge-targets NAMESPACE coded-edge:: DESTINATION ${config_dir})
write_basic_package_version_file("${PROJECT_BINARY_DIR}/coded-edge-config-version.cmake"
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/coded-edge-config.cmake "${PROJECT_BINARY_DIR}/coded-edge-config-version.cmake"
        DESTINATION ${config_dir})

if(PROJECT_IS_TOP_LEVEL)
  # The system's C++ runtime may be older than the compiler's, so the programs load a private copy.
  # Static linking would put two runtimes in one process, since ns-3 loads the shared one.
  foreach(name libstdc++.so.6 libgcc_s.so.1)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${name}
                    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    file(REAL_PATH "${path}" path)
    install(FILES "${path}" DESTINATION ${CMAKE_INSTALL_LIBDIR}/coded-edge RENAME ${name})
  endforeach()

  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The coded-edge developers")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot")
  # What find_package(coded-edge) needs beside the package.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
      "libns3-dev, ns3, libgsl-dev, libsqlite3-dev, libxml2-dev, libpython3-dev")
  include(CPack)
endif()

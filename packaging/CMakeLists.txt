# What `cmake --install` puts where. scripts/package makes the .deb of the same files.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ffdn)
install(TARGETS ffdn_core EXPORT ffdn-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/core/include/ffdn TYPE INCLUDE)
install(EXPORT ffdn-targets NAMESPACE ffdn:: DESTINATION ${package_folder})
write_basic_package_version_file(ffdn-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ffdn-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/ffdn-config-version.cmake
  DESTINATION ${package_folder})

if(NOT FFDN_PROGRAMS)
  return()
endif()

install(TARGETS ffdnd ffdn)
install(FILES man/ffdnd.1 man/ffdn.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/config/ DESTINATION ${CMAKE_INSTALL_DATADIR}/ffdnd)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CHANGELOG.md
  ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

configure_file(install-service.cmake.in install-service.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/install-service.cmake)

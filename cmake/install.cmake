# Every installed file finds the others by a relative path, so the prefix can be moved.

include(CMakePackageConfigHelpers)
set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/sparsefac")

install(TARGETS sparsefac sparsefac_static EXPORT sparsefac)
if(SPARSEFAC_FLINT)
  install(TARGETS sparsefac_flint EXPORT sparsefac)
endif()
install(FILES "${archive}" TYPE LIB)
install(PROGRAMS "${command}" TYPE BIN)
install(FILES include/sparsefac.h include/sparsefac.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/sparsefac")

install(EXPORT sparsefac NAMESPACE sparsefac:: FILE sparsefacConfig.cmake
        DESTINATION "${config_folder}")
write_basic_package_version_file(sparsefacConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/sparsefacConfigVersion.cmake" DESTINATION "${config_folder}")

file(RELATIVE_PATH headers_from_libraries
     "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN system_libraries " -l" system_flags)
configure_file(cmake/sparsefac.pc.in sparsefac.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/sparsefac.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# The target sparsefac::flint, libsparsefac-flint.so. It needs FLINT's headers, but not its library.

find_path(SPARSEFAC_FLINT_INCLUDE_DIR flint/fmpz_mpoly_factor.h DOC "The folder that holds flint/")
find_path(SPARSEFAC_GMP_INCLUDE_DIR gmp.h DOC "The folder that holds gmp.h")
if(NOT SPARSEFAC_FLINT_INCLUDE_DIR OR NOT SPARSEFAC_GMP_INCLUDE_DIR)
  message(FATAL_ERROR "SPARSEFAC_FLINT needs the headers of FLINT and GMP. "
                      "Install them, or add their prefix to CMAKE_PREFIX_PATH.")
endif()
if(APPLE OR NOT UNIX)
  message(FATAL_ERROR "SPARSEFAC_FLINT needs a system with ELF libraries, such as Linux.")
endif()

set(sources adapter.c host.c jobs.c objects.c policy.c price.c rings.c terms.c)
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/bindings/flint/")
add_library(sparsefac_flint SHARED ${sources})
add_library(sparsefac::flint ALIAS sparsefac_flint)
set_target_properties(sparsefac_flint PROPERTIES
  OUTPUT_NAME sparsefac-flint EXPORT_NAME flint SOVERSION ${PROJECT_VERSION_MAJOR}
  C_STANDARD 11 C_EXTENSIONS ON C_VISIBILITY_PRESET hidden INSTALL_RPATH "$ORIGIN")
target_include_directories(sparsefac_flint SYSTEM PRIVATE
  "${SPARSEFAC_FLINT_INCLUDE_DIR}" "${SPARSEFAC_GMP_INCLUDE_DIR}")
target_compile_options(sparsefac_flint PRIVATE -O2)
target_link_libraries(sparsefac_flint PRIVATE sparsefac pthread ${CMAKE_DL_LIBS})
# It stays loaded, because each thread's rings have a destructor in it.
target_link_options(sparsefac_flint PRIVATE "LINKER:-z,defs,-z,nodelete,-z,relro,-z,now")

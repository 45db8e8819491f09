# The target sparsefac_cargo, which makes the files ${cargo_archive} and ${command}.

find_program(SPARSEFAC_CARGO cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin
             NO_CMAKE_FIND_ROOT_PATH DOC "Rust's build tool")
if(NOT SPARSEFAC_CARGO)
  message(FATAL_ERROR "sparsefac needs Rust. Put cargo on the PATH, or set SPARSEFAC_CARGO to it.")
endif()

execute_process(COMMAND "${SPARSEFAC_CARGO}" -vV OUTPUT_VARIABLE about COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "host: ([^\n]+)" about "${about}")
include("${CMAKE_CURRENT_LIST_DIR}/rust_target.cmake")
sparsefac_rust_targets(triples "${CMAKE_MATCH_1}")
set(SPARSEFAC_RUST_TARGET "" CACHE STRING "The triple that cargo builds for, if not the toolchain's")
if(SPARSEFAC_RUST_TARGET)
  set(triples ${SPARSEFAC_RUST_TARGET})
elseif(NOT triples)
  message(FATAL_ERROR "sparsefac knows no Rust target for ${CMAKE_SYSTEM_NAME} on "
          "${CMAKE_SYSTEM_PROCESSOR}. Set SPARSEFAC_RUST_TARGET to its triple.")
endif()
message(STATUS "Rust target of sparsefac: ${triples}")

set(folder "${PROJECT_BINARY_DIR}/cargo")
if(NOT "$ENV{CARGO_TARGET_DIR}" STREQUAL "")
  get_filename_component(folder "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
set(SPARSEFAC_CARGO_TARGET_DIR "${folder}" CACHE PATH "Where cargo keeps its work")

set(archive_name libsparsefac.a)
if(triples MATCHES "msvc$")
  set(archive_name sparsefac.lib)
endif()
set(command_name "sparsefac${CMAKE_EXECUTABLE_SUFFIX}")
set(products "${PROJECT_BINARY_DIR}/products")
set(cargo_archive "${products}/${archive_name}")
set(command "${products}/${command_name}")
file(MAKE_DIRECTORY "${products}")

set(environment "")
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
  list(APPEND environment "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()
if(APPLE AND IS_DIRECTORY "${CMAKE_OSX_SYSROOT}")
  list(APPEND environment "SDKROOT=${CMAKE_OSX_SYSROOT}")
endif()

set(steps "")
set(archives "")
set(commands "")
foreach(triple IN LISTS triples)
  sparsefac_rust_linker(linker "${triple}")
  list(APPEND steps COMMAND "${CMAKE_COMMAND}" -E env ${environment}
       "${SPARSEFAC_CARGO}" build --release --locked --target "${triple}" ${linker}
       --target-dir "${SPARSEFAC_CARGO_TARGET_DIR}")
  list(APPEND archives "${SPARSEFAC_CARGO_TARGET_DIR}/${triple}/release/${archive_name}")
  list(APPEND commands "${SPARSEFAC_CARGO_TARGET_DIR}/${triple}/release/${command_name}")
endforeach()

list(LENGTH triples count)
if(count GREATER 1)
  find_program(SPARSEFAC_LIPO NAMES lipo llvm-lipo REQUIRED DOC "Joins a universal binary")
  set(universal "${PROJECT_BINARY_DIR}/universal")
  file(MAKE_DIRECTORY "${universal}")
  list(APPEND steps
       COMMAND "${SPARSEFAC_LIPO}" -create ${archives} -output "${universal}/${archive_name}"
       COMMAND "${SPARSEFAC_LIPO}" -create ${commands} -output "${universal}/${command_name}")
  set(archives "${universal}/${archive_name}")
  set(commands "${universal}/${command_name}")
endif()

# Runs on every build, since only cargo knows what is stale. The profile ignores CMake's build
# type: those who debug their own program still want a fast library.
add_custom_target(sparsefac_cargo
  ${steps}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${archives}" "${commands}" "${products}"
  BYPRODUCTS "${cargo_archive}" "${command}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

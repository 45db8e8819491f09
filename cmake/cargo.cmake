# The target sparsefac_cargo, which makes the files ${cargo_archive} and ${command}.

find_program(SPARSEFAC_CARGO cargo HINTS ENV CARGO_HOME "$ENV{HOME}/.cargo" PATH_SUFFIXES bin
             NO_CMAKE_FIND_ROOT_PATH DOC "Rust's build tool")
if(NOT SPARSEFAC_CARGO)
  message(FATAL_ERROR "sparsefac needs Rust. Put cargo on the PATH, or set SPARSEFAC_CARGO to it.")
endif()

execute_process(COMMAND "${SPARSEFAC_CARGO}" -vV OUTPUT_VARIABLE about COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "host: ([^\n]+)" about "${about}")
set(SPARSEFAC_RUST_TARGET "${CMAKE_MATCH_1}" CACHE STRING "The target triple that cargo builds for")

set(folder "${PROJECT_BINARY_DIR}/cargo")
if(NOT "$ENV{CARGO_TARGET_DIR}" STREQUAL "")
  get_filename_component(folder "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
endif()
set(SPARSEFAC_CARGO_TARGET_DIR "${folder}" CACHE PATH "Where cargo keeps its work")

set(built "${SPARSEFAC_CARGO_TARGET_DIR}/${SPARSEFAC_RUST_TARGET}/release")
set(products "${PROJECT_BINARY_DIR}/products")
set(cargo_archive "${products}/libsparsefac.a")
set(command "${products}/sparsefac")
file(MAKE_DIRECTORY "${products}")

# Runs on every build, since only cargo knows what is stale. The profile ignores CMake's build
# type: those who debug their own program still want a fast library.
add_custom_target(sparsefac_cargo
  COMMAND "${SPARSEFAC_CARGO}" build --release --locked --target "${SPARSEFAC_RUST_TARGET}"
          --target-dir "${SPARSEFAC_CARGO_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different
          "${built}/libsparsefac.a" "${built}/sparsefac" "${products}"
  BYPRODUCTS "${cargo_archive}" "${command}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

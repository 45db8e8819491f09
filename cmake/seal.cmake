# Turns cargo's static library into one that defines only sfac_ names:
#
#   cmake -DINPUT=target/release/libsparsefac.a -DOUTPUT=libsparsefac.a -P cmake/seal.cmake
#
# Cargo's also defines Rust's runtime and its own sqrt, fmod and cbrt. Those would clash with
# another Rust library, and replace the host's libm. A partial link binds them, and then they become
# local. LINKER, OBJCOPY and AR may name the tools.

cmake_minimum_required(VERSION 3.21)
include("${CMAKE_CURRENT_LIST_DIR}/functions.cmake")

if(NOT LINKER)
  set(LINKER ld)
endif()
if(NOT OBJCOPY)
  set(OBJCOPY objcopy)
endif()
if(NOT AR)
  set(AR ar)
endif()
if(NOT DEFINED MACH_O)
  set(MACH_O ${CMAKE_HOST_APPLE})
endif()

function(run)
  execute_process(COMMAND ${ARGV} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(folder "${OUTPUT}.parts")
set(object "${folder}/sparsefac.o")
file(MAKE_DIRECTORY "${folder}")
if(MACH_O)
  list(TRANSFORM functions PREPEND "-u;_")
  run("${LINKER}" -r ${functions} -exported_symbol "_sfac_*" "${INPUT}" -o "${object}")
else()
  list(TRANSFORM functions PREPEND "--undefined=")
  run("${LINKER}" -r --gc-sections --strip-debug ${functions} "${INPUT}" -o "${object}")
  # A final link keeps one of all groups with the same name, and so could drop ours for another
  # Rust library's. Bitcode would show the old names to a linker that does link-time optimization.
  # The partial link leaves what dead code referred to as undefined names, no longer weak.
  run("${OBJCOPY}" --wildcard "--keep-global-symbol=sfac_*" --strip-unneeded --remove-section=.group
      --remove-section=.llvmbc --remove-section=.llvmcmd "${object}")
endif()
file(REMOVE "${OUTPUT}")
run("${AR}" rcs "${OUTPUT}" "${object}")
file(REMOVE_RECURSE "${folder}")

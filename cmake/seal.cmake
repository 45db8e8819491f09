# Turns cargo's static library into one that defines only sfac_ names:
#
#   cmake -DINPUT=target/release/libsparsefac.a -DOUTPUT=libsparsefac.a -P cmake/seal.cmake
#
# Cargo's also defines Rust's runtime and its own sqrt, fmod and cbrt. Those would clash with
# another Rust library, and replace the host's libm. A partial link binds them, and then they become
# local. LINKER, OBJCOPY, AR, COMPILER and LIPO may name the tools. On macOS, TRIPLES lists the Rust
# targets in INPUT with commas between them, if they are not just this machine's.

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
if(NOT COMPILER)
  set(COMPILER cc)
endif()
if(NOT LIPO)
  set(LIPO lipo)
endif()
if(NOT TRIPLES)
  cmake_host_system_information(RESULT TRIPLES QUERY OS_PLATFORM)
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
file(REMOVE "${OUTPUT}")
if(MACH_O)
  # Apple's linker takes one architecture at a time, and wants the platform's versions, which the
  # compiler gives it. In a partial link it makes each name local that is not exported.
  list(TRANSFORM functions PREPEND "-Wl,-u,_")
  string(REPLACE "," ";" architectures "${TRIPLES}")
  list(TRANSFORM architectures REPLACE "-.*" "")
  list(TRANSFORM architectures REPLACE aarch64 arm64)
  set(slices "")
  foreach(architecture IN LISTS architectures)
    run("${COMPILER}" -arch ${architecture} -r -nostdlib ${functions} "-Wl,-exported_symbol,_sfac_*"
        "${INPUT}" -o "${object}")
    list(APPEND slices "${folder}/${architecture}.a")
    run("${AR}" rcs "${folder}/${architecture}.a" "${object}")
  endforeach()
  if(TRIPLES MATCHES ",")
    run("${LIPO}" -create ${slices} -output "${OUTPUT}")
  else()
    file(RENAME "${slices}" "${OUTPUT}")
  endif()
else()
  list(TRANSFORM functions PREPEND "--undefined=")
  run("${LINKER}" -r --gc-sections --strip-debug ${functions} "${INPUT}" -o "${object}")
  # A final link keeps one of all groups with the same name, and so could drop ours for another
  # Rust library's. Bitcode would show the old names to a linker that does link-time optimization.
  # The partial link leaves what dead code referred to as undefined names, no longer weak.
  run("${OBJCOPY}" --wildcard "--keep-global-symbol=sfac_*" --strip-unneeded --remove-section=.group
      --remove-section=.llvmbc --remove-section=.llvmcmd "${object}")
  run("${AR}" rcs "${OUTPUT}" "${object}")
endif()
file(REMOVE_RECURSE "${folder}")

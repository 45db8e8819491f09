# The C and C++ tests against an installed sparsefac, on any platform:
#
#   cmake -S c-tests -B build/tests -DCMAKE_PREFIX_PATH=P
#   cmake --build build/tests && ctest --test-dir build/tests
cmake_minimum_required(VERSION 3.21)
project(sparsefac_tests C CXX)
find_package(sparsefac REQUIRED)
find_package(Threads REQUIRED)
enable_testing()

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
if(MSVC)
  add_compile_options(/utf-8)
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Werror)
  link_libraries(m)
endif()
if(MINGW)
  # Leaves the programs no need for the compiler's own DLLs.
  add_link_options(-static)
endif()

function(add_program name source library)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE sparsefac::${library} Threads::Threads)
  add_test(NAME ${name} COMMAND ${name} ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_program(${name} "${source}" sparsefac)
endforeach()
add_test(NAME rounding_portable COMMAND rounding)
set_tests_properties(rounding_portable PROPERTIES ENVIRONMENT SPARSEFAC_KERNEL=portable TIMEOUT 600)
add_program(errors_static errors.c static)
add_program(threads_static threads.c static)
# This one computes in __int128.
if(NOT MSVC)
  add_program(cpp ../bindings/cpp/test.cpp sparsefac)
endif()

if(WIN32)
  # Windows looks for a DLL beside the program. The command is installed beside the DLL.
  get_target_property(dll sparsefac::sparsefac LOCATION)
  get_filename_component(programs "${dll}" DIRECTORY)
  add_program(console windows/console.c sparsefac "${programs}/sparsefac.exe")
  add_custom_command(TARGET console POST_BUILD VERBATIM
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${dll}" $<TARGET_FILE_DIR:console>)
endif()

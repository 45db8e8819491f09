# The targets sparsefac::sparsefac and sparsefac::static.

# What Rust's standard library needs, from `rustc --print native-static-libs`.
if(WIN32)
  set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp advapi32 bcrypt)
  if(NOT MINGW)
    list(APPEND system_libraries legacy_stdio_definitions)
  endif()
elseif(APPLE)
  set(system_libraries iconv m)
else()
  set(system_libraries pthread m ${CMAKE_DL_LIBS})
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    list(APPEND system_libraries rt util)
  endif()
endif()

# With Microsoft's tools, sparsefac.lib is the import library of the DLL.
string(REPLACE sparsefac.lib sparsefac_static.lib static_name "${archive_name}")
set(installed_archive "${CMAKE_INSTALL_LIBDIR}/${static_name}")
if(NOT IS_ABSOLUTE "${installed_archive}")
  set(installed_archive "$<INSTALL_PREFIX>/${installed_archive}")
endif()

set(archive "${PROJECT_BINARY_DIR}/${static_name}")
set(seal -P "${CMAKE_CURRENT_LIST_DIR}/seal.cmake")
if(WIN32)
  # Microsoft's linker has no partial link, so Windows gets cargo's archive as it is.
  set(seal -E copy "${cargo_archive}" "${archive}")
else()
  list(JOIN triples "," joined_triples)
  list(PREPEND seal "-DINPUT=${cargo_archive}" "-DOUTPUT=${archive}" "-DMACH_O=${APPLE}"
       "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}"
       "-DCOMPILER=${CMAKE_C_COMPILER}" "-DLIPO=${SPARSEFAC_LIPO}" "-DTRIPLES=${joined_triples}")
endif()
add_custom_command(OUTPUT "${archive}"
  COMMAND "${CMAKE_COMMAND}" -E env ${environment} "${CMAKE_COMMAND}" ${seal}
  DEPENDS "${cargo_archive}" "${CMAKE_CURRENT_LIST_DIR}/seal.cmake"
  VERBATIM)
add_custom_target(sparsefac_sealed ALL DEPENDS "${archive}")
add_dependencies(sparsefac_sealed sparsefac_cargo)

add_library(sparsefac_static INTERFACE)
add_library(sparsefac::static ALIAS sparsefac_static)
add_dependencies(sparsefac_static sparsefac_sealed)
set_target_properties(sparsefac_static PROPERTIES EXPORT_NAME static)
target_link_libraries(sparsefac_static INTERFACE
  "$<BUILD_INTERFACE:${archive}>" "$<INSTALL_INTERFACE:${installed_archive}>" ${system_libraries})

# CMake wants a source file for every library.
file(CONFIGURE OUTPUT empty.c CONTENT "typedef int sfac_empty;\n")
add_library(sparsefac SHARED "${PROJECT_BINARY_DIR}/empty.c")
add_library(sparsefac::sparsefac ALIAS sparsefac)
add_dependencies(sparsefac sparsefac_cargo)
set_target_properties(sparsefac PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_libraries(sparsefac PRIVATE "${cargo_archive}" ${system_libraries})

include("${CMAKE_CURRENT_LIST_DIR}/functions.cmake")
if(WIN32)
  list(JOIN functions "\n" functions)
  file(CONFIGURE OUTPUT sparsefac.def CONTENT "EXPORTS\n${functions}\n")
  target_sources(sparsefac PRIVATE "${PROJECT_BINARY_DIR}/sparsefac.def")
  if(MINGW)
    # Takes the compiler's unwinder in, so that the DLL needs only those of Windows.
    target_link_options(sparsefac PRIVATE -static "LINKER:--gc-sections,--strip-debug")
  endif()
elseif(APPLE)
  # The install name is @rpath/libsparsefac.0.dylib, unless CMAKE_INSTALL_NAME_DIR is set.
  list(TRANSFORM functions PREPEND "LINKER:-u,_")
  target_link_options(sparsefac PRIVATE ${functions} "LINKER:-exported_symbol,_sfac_*,-dead_strip")
else()
  list(TRANSFORM functions PREPEND "LINKER:-u,")
  # The last are not LINKER:, which becomes -Xlinker: after that Zig's compiler refuses --as-needed.
  target_link_options(sparsefac PRIVATE ${functions}
    "LINKER:--version-script,${CMAKE_CURRENT_LIST_DIR}/exports.map"
    "-Wl,--gc-sections,--as-needed,--strip-debug,-z,relro,-z,now,-z,noexecstack")
endif()

foreach(library sparsefac sparsefac_static)
  target_include_directories(${library} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()

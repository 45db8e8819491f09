# Cargo compiles an archive and the command. CMake makes both libraries from that archive, which
# gives them a list of exports, and the shared one a SONAME, without changing what cargo makes.
cmake_minimum_required(VERSION 3.21...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(sparsefac VERSION ${version} LANGUAGES C
        DESCRIPTION "Exact factorization of sparse multivariate polynomials")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml include/sparsefac.h)

option(SPARSEFAC_INSTALL "Add sparsefac's files to the installation" ${PROJECT_IS_TOP_LEVEL})
option(SPARSEFAC_FLINT "Build libsparsefac-flint.so, which speeds up programs that use FLINT" OFF)

include(GNUInstallDirs)
include(cmake/cargo.cmake)
include(cmake/libraries.cmake)
if(SPARSEFAC_FLINT)
  include(cmake/flint.cmake)
endif()

if(SPARSEFAC_INSTALL)
  include(cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/packages.cmake)
  endif()
endif()

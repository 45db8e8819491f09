# The list ${functions} of the header's functions. Naming each draws it out of an archive.

file(READ "${CMAKE_CURRENT_LIST_DIR}/../include/sparsefac.h" header)
string(REGEX REPLACE "//[^\n]*" "" header "${header}")
string(REGEX MATCHALL "sfac_[a-z0-9_]+\\(" functions "${header}")
list(TRANSFORM functions REPLACE "\\(" "")

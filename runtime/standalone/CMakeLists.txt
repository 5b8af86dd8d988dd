# Stand-ins for the shared libraries that Debian has no archive of. Only executables link them.
list(GET SERD_LIBRARIES 0 name)
find_library(SERD_LIBRARY ${name} HINTS ${SERD_LIBRARY_DIRS} REQUIRED)

trivium_library(standalone SOURCES embedded_serd.cpp fmt_library.cpp PRIVATE fmt::fmt)
target_include_directories(trivium_standalone SYSTEM PRIVATE ${SERD_INCLUDE_DIRS})
set_source_files_properties(embedded_serd.cpp PROPERTIES
  COMPILE_DEFINITIONS TRIVIUM_SERD_FILE="${SERD_LIBRARY}" OBJECT_DEPENDS ${SERD_LIBRARY})

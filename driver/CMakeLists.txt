# The part that needs no compiler, which executables hold too.
trivium_library(driver_core
  SOURCES arguments.cpp data_files.cpp database.cpp database_state.cpp hints.cpp
          names.cpp options.cpp query_file.cpp result_writer.cpp
  PUBLIC trivium_support
  PRIVATE trivium_ir trivium_runtime)

trivium_library(driver_executable
  SOURCES executable.cpp
  PUBLIC trivium_driver_core
  PRIVATE trivium_names trivium_runtime)

trivium_library(driver
  SOURCES compile.cpp data_statistics.cpp query.cpp sample_statistics.cpp translate.cpp
          download.cpp dump.cpp solutions.cpp store.cpp templates.cpp updater.cpp
          planning.cpp blocks.cpp changes.cpp result_terms.cpp stages.cpp table.cpp
          table_builder.cpp table_writer.cpp
  PUBLIC trivium_driver_core
  PRIVATE trivium_codegen trivium_frontend trivium_object trivium_passes trivium_runtime)

add_subdirectory(editing)
add_subdirectory(entail)
add_subdirectory(explain)
add_subdirectory(sql)
add_subdirectory(tensor)

include(Package)

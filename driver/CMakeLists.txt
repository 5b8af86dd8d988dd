trivium_library(driver
  SOURCES data_statistics.cpp database.cpp hints.cpp options.cpp query.cpp translate.cpp
          data_files.cpp dump.cpp solutions.cpp store.cpp templates.cpp updater.cpp
          planning.cpp result_writer.cpp
  PUBLIC trivium_support
  PRIVATE trivium_codegen trivium_frontend trivium_passes trivium_runtime)

add_subdirectory(editing)
add_subdirectory(explain)

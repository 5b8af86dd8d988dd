trivium_library(driver
  SOURCES data_statistics.cpp database.cpp hints.cpp options.cpp query.cpp translate.cpp
          data_files.cpp dump.cpp solutions.cpp store.cpp templates.cpp updater.cpp
  PUBLIC trivium_support
  PRIVATE trivium_codegen trivium_frontend trivium_passes trivium_runtime)

pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

trivium_library(support
  SOURCES error.cpp function.cpp iri.cpp run_control.cpp source.cpp term.cpp text.cpp watchdog.cpp
          cpu_features.cpp draft_file.cpp external_call.cpp loop_status.cpp url.cpp
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE PkgConfig::UTF8PROC)

pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

trivium_library(support
  SOURCES
    cpu_features.cpp digraph.cpp draft_file.cpp error.cpp external_call.cpp function.cpp iri.cpp source.cpp
    term.cpp text.cpp url.cpp
    control/checkpoint.cpp
    control/control_group.cpp control/loop_status.cpp control/memory_budget.cpp
    control/run_control.cpp control/watchdog.cpp
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE PkgConfig::UTF8PROC)

# `make bench` sets up this environment, with DuckDB in it.
add_custom_target(bench
  COMMAND ${PROJECT_BINARY_DIR}/venv/bin/python ${CMAKE_CURRENT_SOURCE_DIR}/run.py
          --trivium $<TARGET_FILE:trivium>
  USES_TERMINAL)

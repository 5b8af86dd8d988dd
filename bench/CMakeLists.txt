add_custom_target(bench
  COMMAND ${TRIVIUM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/run.py --trivium $<TARGET_FILE:trivium>
  USES_TERMINAL)

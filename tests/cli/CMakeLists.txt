add_test(NAME cli COMMAND ${TRIVIUM_PYTHON} -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR}
                          --ignore ${CMAKE_CURRENT_SOURCE_DIR}/test_examples.py)
set_tests_properties(cli PROPERTIES ENVIRONMENT TRIVIUM=$<TARGET_FILE:trivium>)

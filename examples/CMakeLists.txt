add_test(NAME examples COMMAND ${TRIVIUM_PYTHON} -m pytest -q
                               ${PROJECT_SOURCE_DIR}/tests/cli/test_examples.py)
set_tests_properties(examples PROPERTIES ENVIRONMENT TRIVIUM=$<TARGET_FILE:trivium>)

add_subdirectory(embedding)

# How Trivium's libraries and tests are declared.

find_program(CCACHE ccache)
if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # The compiler is about a tenth faster with its heap on huge pages.
  set(CMAKE_CXX_COMPILER_LAUNCHER env
      GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864:glibc.malloc.tcache_count=1000)
  if(CCACHE)
    # With relative paths in its keys, the cache serves pip's build folder and other clones too.
    execute_process(COMMAND ${CCACHE} --get-config base_dir OUTPUT_VARIABLE base
                    OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(NOT base)
      set(base ${PROJECT_SOURCE_DIR})
    endif()
    list(APPEND CMAKE_CXX_COMPILER_LAUNCHER CCACHE_BASEDIR=${base} ${CCACHE})
  endif()
endif()

# For targets that have no loop over the data. Clang builds them about a seventh sooner like this.
function(trivium_optimize_for_size)
  if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND NOT TRIVIUM_INSTRUMENT)
    foreach(target IN LISTS ARGN)
      target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Os>)
    endforeach()
  endif()
endfunction()

function(trivium_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                         $<$<BOOL:${TRIVIUM_WERROR}>:-Werror>)
  # GCC gives these for sound uses of std::optional and of views, and the linter covers both.
  target_compile_options(${target} PRIVATE
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-dangling-reference>)
endfunction()

# Finds a library whose archive Debian builds for programs only, so that it cannot go into a shared
# library. `result` links the archive into programs, where it adds nothing to start-up.
function(trivium_find_archive_for_programs result name)
  find_library(${result}_ARCHIVE NAMES lib${name}.a ${name} REQUIRED)
  find_library(${result}_SHARED ${name} REQUIRED)
  set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
  set(${result} "$<IF:${is_program},${${result}_ARCHIVE},${${result}_SHARED}>" PARENT_SCOPE)
endfunction()

# trivium_library(NAME SOURCES file... [PUBLIC target...] [PRIVATE target...])
function(trivium_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(trivium_${name} STATIC ${ARG_SOURCES})
  target_include_directories(trivium_${name} PUBLIC ${PROJECT_SOURCE_DIR}
                             ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(trivium_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  # The same objects make the program, the shared library and the Python module.
  set_target_properties(trivium_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(trivium_${name} PRIVATE -ffunction-sections -fdata-sections
                         -fno-semantic-interposition)
  trivium_warnings(trivium_${name})
endfunction()

# trivium_test(NAME SOURCES file... LIBRARIES target...): one Catch2 program.
function(trivium_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_link_libraries(test_${name} PRIVATE trivium_test_main ${ARG_LIBRARIES})
  target_compile_definitions(test_${name} PRIVATE TRIVIUM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Catch2's macros take long to optimise, and the code under test is in the libraries.
  target_compile_options(test_${name} PRIVATE -O0)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  trivium_warnings(test_${name})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${TRIVIUM_TEST_ENVIRONMENT}")
endfunction()

# trivium_pytest(NAME [IMPORTS_PACKAGE] [ENVIRONMENT NAME=VALUE...]): the Python tests of this folder.
function(trivium_pytest name)
  cmake_parse_arguments(ARG "IMPORTS_PACKAGE" "" "ENVIRONMENT" ${ARGN})
  set(environment TRIVIUM=$<TARGET_FILE:trivium> TRIVIUM_BUILD=${PROJECT_BINARY_DIR}
      ${ARG_ENVIRONMENT} ${TRIVIUM_TEST_ENVIRONMENT})
  if(ARG_IMPORTS_PACKAGE)
    list(APPEND environment ${TRIVIUM_INTERPRETER_ENVIRONMENT})
  endif()
  add_test(NAME ${name} COMMAND ${TRIVIUM_PYTHON} -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endfunction()

cmake_minimum_required(VERSION 3.25)
include(cmake/Toolchain.cmake)
project(Trivium VERSION 0.1.0 LANGUAGES C CXX)

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12
   OR CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
  message(FATAL_ERROR "${CMAKE_CXX_COMPILER} lacks parts of C++20 that Trivium uses. Choose GCC 12, "
                      "Clang 16 or a later one, in a new build folder: make clean demo CXX=g++-12")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

option(TRIVIUM_WERROR "Treat compiler warnings as errors" OFF)
option(TRIVIUM_TESTS "Build the tests" ON)
option(TRIVIUM_PYTHON_MODULE "Build the Python package, in python/ of the build folder" OFF)

set(TRIVIUM_PYTHON ${PROJECT_SOURCE_DIR}/build/venv/bin/python CACHE FILEPATH
    "A Python with the packages of scripts/requirements-*.txt; the Makefile sets this one up")
set(TRIVIUM_INSTRUMENT "" CACHE STRING "address, thread or coverage; see cmake/Instruments.cmake")

# Below the build folder and the installation alike, so that the program finds it from bin/.
set(TRIVIUM_RUNTIME_OBJECT lib/trivium/runtime.o)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Instruments)
include(TriviumTargets)

find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(support)
add_subdirectory(ir)
add_subdirectory(plan)
add_subdirectory(frontend)
add_subdirectory(runtime)
add_subdirectory(codegen)
add_subdirectory(driver)
add_subdirectory(tools)
trivium_optimize_for_size(trivium_names trivium_frontend trivium_ir trivium_passes trivium_plan
  trivium_codegen trivium_sql trivium_net trivium_driver_executable trivium_console trivium_serve
  trivium)
if(TRIVIUM_PYTHON_MODULE)
  add_subdirectory(python)
endif()

if(TRIVIUM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
add_subdirectory(bench)
include(Folders)
if(NOT SKBUILD)
  include(DebianPackage)
endif()

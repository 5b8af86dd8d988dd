# pip knows no presets, so a wheel gets the tools of the preset `release` here, where they exist.

find_program(TRIVIUM_CLANG clang++-19)
find_program(TRIVIUM_LLD NAMES ld.lld-19 ld.lld)
if(TRIVIUM_CLANG AND NOT CMAKE_CXX_COMPILER)
  set(CMAKE_C_COMPILER clang-19 CACHE STRING "")
  set(CMAKE_CXX_COMPILER clang++-19 CACHE STRING "")
  if(TRIVIUM_LLD)
    set(CMAKE_EXE_LINKER_FLAGS -fuse-ld=lld CACHE STRING "")
    set(CMAKE_MODULE_LINKER_FLAGS -fuse-ld=lld CACHE STRING "")
  endif()
endif()
set(CMAKE_CXX_FLAGS_RELEASE -O2 CACHE STRING "")

message(STATUS "If a package is not found below, run `scripts/install-packages build` in the clone.")

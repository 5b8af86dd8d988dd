# Clang 19 and its linker where they exist, unless another compiler is chosen. It comes before
# project(). pip's back end always sets CXX, so a wheel takes -DCMAKE_CXX_COMPILER only.

find_program(TRIVIUM_CLANG clang++-19)
if(TRIVIUM_CLANG AND NOT CMAKE_CXX_COMPILER AND (SKBUILD OR NOT DEFINED ENV{CXX}))
  set(CMAKE_CXX_COMPILER clang++-19 CACHE STRING "")
endif()
# Only LLVM's package needs a C compiler.
find_program(CMAKE_C_COMPILER NAMES clang-19 cc)

find_program(TRIVIUM_LLD ld.lld HINTS /usr/lib/llvm-19/bin)
if(TRIVIUM_LLD)
  cmake_path(GET TRIVIUM_LLD PARENT_PATH lld_folder)
  foreach(kind EXE MODULE SHARED)
    set(CMAKE_${kind}_LINKER_FLAGS_INIT "-fuse-ld=lld -B${lld_folder}")
  endforeach()
endif()

set(CMAKE_CXX_FLAGS_RELEASE -O2 CACHE STRING "")
if(SKBUILD)
  message(STATUS "If a package is not found below, run `scripts/install-packages build` in a clone.")
endif()

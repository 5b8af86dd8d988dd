trivium_library(ir
  SOURCES algebra.cpp build.cpp closure.cpp expr.cpp print.cpp properties.cpp recursion.cpp
          rename.cpp schema.cpp traverse.cpp
  PUBLIC trivium_support)

add_subdirectory(passes)
add_subdirectory(plan)

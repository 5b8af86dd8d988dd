trivium_library(ir
  SOURCES algebra.cpp build.cpp expr.cpp print.cpp rename.cpp schema.cpp traverse.cpp
  PUBLIC trivium_support)

add_subdirectory(passes)
add_subdirectory(plan)

trivium_library(ir
  SOURCES algebra.cpp averages.cpp build.cpp call_text.cpp closure.cpp conjunction.cpp expr.cpp
          loop.cpp parse.cpp print.cpp properties.cpp recursion.cpp rename.cpp schema.cpp terms.cpp
          tokens.cpp traverse.cpp verify.cpp
  PUBLIC trivium_support)

add_subdirectory(entail)
add_subdirectory(passes)
add_subdirectory(plan)

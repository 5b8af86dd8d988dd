trivium_library(ir
  SOURCES
    algebra.cpp averages.cpp build.cpp expr.cpp rename.cpp schema.cpp terms.cpp
    traverse.cpp triple_terms.cpp verify.cpp
    program/fuse.cpp program/maintenance.cpp program/program.cpp program/verify.cpp
    analysis/alternatives.cpp analysis/best_values.cpp analysis/closure.cpp
    analysis/conjunction.cpp analysis/loop.cpp analysis/nodes.cpp analysis/properties.cpp analysis/recursion.cpp
    text/call_text.cpp text/parse.cpp text/print.cpp text/tokens.cpp
  PUBLIC trivium_support)

add_subdirectory(entail)
add_subdirectory(passes)
add_subdirectory(rules)

trivium_library(plan
  SOURCES access.cpp assembler.cpp describe.cpp estimator.cpp fixpoints.cpp grouping.cpp
          join_order.cpp joins.cpp planner.cpp reduction.cpp
  PUBLIC trivium_ir)

trivium_library(plan
  SOURCES
    access.cpp aggregates.cpp assembler.cpp batches.cpp calculations.cpp calls.cpp
    counted_searches.cpp describe.cpp distinct.cpp eager_counts.cpp early_dedupe.cpp estimator.cpp
    fixpoints.cpp join_order.cpp joins.cpp loop_sizes.cpp loops.cpp multiway.cpp ordering.cpp
    planner.cpp prefetches.cpp program.cpp reduction.cpp registers.cpp revisions.cpp rounds.cpp
    rules.cpp sampling.cpp storing.cpp
  PUBLIC trivium_ir)

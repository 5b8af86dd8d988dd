trivium_library(plan
  SOURCES
    access.cpp assembler.cpp describe.cpp planner.cpp program.cpp registers.cpp
    eager_counts.cpp estimator.cpp grouping.cpp join_order.cpp joins.cpp reduction.cpp
    calls.cpp multiway.cpp prefetches.cpp sampling.cpp

    batches.cpp calculations.cpp counted_searches.cpp early_dedupe.cpp fixpoints.cpp loop_sizes.cpp loops.cpp
    revisions.cpp rounds.cpp rules.cpp
  PUBLIC trivium_ir)

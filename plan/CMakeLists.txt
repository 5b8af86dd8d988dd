trivium_library(plan
  SOURCES
    decisions.cpp describe.cpp families.cpp plan.cpp print.cpp program.cpp registers.cpp
    verify_decisions.cpp verify_program.cpp wording.cpp
    choose/access.cpp choose/aggregates.cpp choose/calls.cpp choose/catalog.cpp choose/chooser.cpp
    choose/distinct.cpp choose/gathering.cpp choose/ordering.cpp choose/storing.cpp choose/traits.cpp
    choose/indexes.cpp
    cost/estimator.cpp cost/join_order.cpp cost/loop_sizes.cpp cost/model.cpp cost/properties.cpp
    cost/growing_sizes.cpp cost/sampling.cpp
    joins/conditions.cpp joins/demand.cpp joins/eager_counts.cpp joins/equalities.cpp
    joins/inequalities.cpp joins/joining.cpp joins/joins.cpp joins/multiway.cpp joins/pairwise.cpp
    joins/partial_counts.cpp joins/reduction.cpp joins/shared_searches.cpp joins/steps.cpp
    joins/shorter_first.cpp
    lower/access.cpp lower/assembler.cpp lower/distinct.cpp lower/joins.cpp lower/rows.cpp
    lower/searches.cpp lower/sources.cpp lower/statements.cpp
    recursion/cycles.cpp recursion/extremes.cpp recursion/fixpoints.cpp recursion/invariants.cpp
    recursion/keys_first.cpp recursion/layers.cpp recursion/loops.cpp recursion/orders.cpp
    recursion/rounds.cpp recursion/rules.cpp recursion/searches.cpp recursion/witnesses.cpp
    recursion/rule_body.cpp recursion/shared_joins.cpp recursion/ways.cpp
    refine/batches.cpp refine/calculations.cpp refine/counted_searches.cpp refine/early_dedupe.cpp
    refine/expected_families.cpp refine/first_rows.cpp refine/outlook.cpp refine/pairs.cpp
    refine/prefetches.cpp refine/refine.cpp refine/screens.cpp refine/set_regions.cpp
    refine/sparse_reads.cpp refine/threads.cpp
  PUBLIC trivium_ir)

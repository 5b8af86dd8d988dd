trivium_library(passes
  SOURCES
    absorb_stars.cpp closures.cpp drop_distinct.cpp fold_constants.cpp index_triple_terms.cpp
    inline_lets.cpp look_up_lists.cpp merge_joins.cpp optimize.cpp prune_columns.cpp prune_empty.cpp
    push_filters.cpp push_into_fixpoints.cpp rewrite.cpp simplify_applies.cpp simplify_fixpoints.cpp
    simplify_loops.cpp split_by_constant.cpp split_by_reads.cpp tabulate_arms.cpp
    unfold_members.cpp possible_rows.cpp keep_best_values.cpp loops_to_fixpoints.cpp
    demand/covers.cpp demand/demanded_members.cpp demand/pass_demand.cpp
  PUBLIC trivium_ir)

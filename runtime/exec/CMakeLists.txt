trivium_library(exec
  SOURCES
    entry_points.cpp execution.cpp sampler.cpp scheduler.cpp state.cpp
    lanes/condensation.cpp lanes/giant.cpp lanes/joint_record.cpp lanes/lanes.cpp
    lanes/reachability.cpp lanes/scouting.cpp
    rounds/frontier.cpp rounds/growing.cpp rounds/keyed_sets.cpp rounds/pairs.cpp rounds/proposals.cpp
    rounds/regrouped.cpp rounds/row_lists.cpp rounds/rules.cpp rounds/term_list.cpp rounds/trials.cpp
    rounds/waiting_rows.cpp
    rows/path_pool.cpp rows/row_comparison.cpp rows/row_set.cpp rows/scratch_state.cpp
    sort/key_maker.cpp sort/radix.cpp sort/row_order.cpp sort/runs.cpp sort/sorter.cpp
    tables/calls.cpp tables/fold.cpp tables/group_array.cpp tables/group_runs.cpp
    tables/groups.cpp tables/hollow_index.cpp tables/input_sorter.cpp tables/loops.cpp
    tables/payload_range.cpp tables/ranges.cpp tables/screen.cpp tables/tables.cpp
    tables/term_arrays.cpp tables/term_ranks.cpp tables/text_keys.cpp tables/witnesses.cpp
  PUBLIC trivium_net trivium_store trivium_values)

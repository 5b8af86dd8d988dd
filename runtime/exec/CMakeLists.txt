trivium_library(exec
  SOURCES entry_points.cpp execution.cpp fold.cpp groups.cpp growing.cpp path_pool.cpp row_set.cpp
          scheduler.cpp scratch_state.cpp state.cpp tables.cpp
          condensation.cpp frontier.cpp lanes.cpp pairs.cpp proposals.cpp reachability.cpp
          scouting.cpp term_list.cpp
          calls.cpp group_array.cpp loops.cpp row_comparison.cpp term_arrays.cpp term_ranks.cpp
  PUBLIC trivium_net trivium_store trivium_values)

target_sources(trivium_driver PRIVATE datalog_proofs.cpp datalog_ways.cpp inferred_graph.cpp look_up.cpp
               rounds.cpp search.cpp steps.cpp triple_proofs.cpp triple_ways.cpp write_proof.cpp)

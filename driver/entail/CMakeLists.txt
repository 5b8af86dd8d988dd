target_sources(trivium_driver_core PRIVATE data_facts.cpp derived_triples.cpp graph_reader.cpp
                                           rederivation.cpp saturate.cpp)
target_sources(trivium_driver PRIVATE derivations.cpp technique.cpp)

add_subdirectory(owl)

target_sources(trivium_ir PRIVATE closed_schema.cpp default_graph.cpp graph_source.cpp merge.cpp
                                  patterns.cpp reformulate.cpp rules.cpp)

target_sources(trivium_ir PRIVATE clause.cpp inference.cpp relations.cpp rule.cpp
                                  strata.cpp)

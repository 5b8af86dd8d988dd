target_sources(trivium_ir PRIVATE clause.cpp inference.cpp maintenance.cpp relations.cpp rule.cpp
                                  strata.cpp)

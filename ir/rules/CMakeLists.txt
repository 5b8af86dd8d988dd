target_sources(trivium_ir PRIVATE clause.cpp components.cpp inference.cpp relations.cpp rule.cpp
                                  strata.cpp)

target_sources(trivium_driver PRIVATE dialects.cpp schema.cpp tokens.cpp workspace.cpp)

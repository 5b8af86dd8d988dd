target_sources(trivium PRIVATE repl.cpp)

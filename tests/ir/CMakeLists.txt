trivium_test(ir SOURCES golden_test.cpp parse_test.cpp program_test.cpp LIBRARIES trivium_passes)

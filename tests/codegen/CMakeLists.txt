trivium_test(codegen SOURCES jit_test.cpp tiers_test.cpp LIBRARIES trivium_codegen)

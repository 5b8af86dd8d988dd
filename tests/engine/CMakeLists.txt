trivium_library(reference SOURCES random_plans.cpp reference.cpp reference_expr.cpp PUBLIC trivium_ir)

trivium_test(engine SOURCES examples.cpp random_plans_test.cpp strategies_test.cpp
             LIBRARIES trivium_codegen trivium_driver trivium_passes trivium_reference trivium_runtime)

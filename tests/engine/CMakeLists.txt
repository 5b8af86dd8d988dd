trivium_library(reference SOURCES random_plans.cpp reference.cpp reference_expr.cpp PUBLIC trivium_ir)

trivium_test(engine SOURCES random_plans_test.cpp
             LIBRARIES trivium_driver trivium_passes trivium_reference)

trivium_test(plan SOURCES decisions_test.cpp indexes_test.cpp stated_statistics.cpp verify_test.cpp
             LIBRARIES trivium_frontend trivium_passes trivium_plan)

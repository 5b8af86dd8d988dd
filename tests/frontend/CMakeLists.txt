trivium_test(frontend
  SOURCES cube_test.cpp datalog_test.cpp frontend_test.cpp helpers.cpp rdfpath_test.cpp
          recursion_test.cpp sparqal_test.cpp sparql_test.cpp trial_test.cpp
  LIBRARIES trivium_frontend)

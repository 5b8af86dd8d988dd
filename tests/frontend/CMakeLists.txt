trivium_test(frontend
  SOURCES frontend_test.cpp helpers.cpp rdfpath_test.cpp recursion_test.cpp sparql_test.cpp
          trial_test.cpp
  LIBRARIES trivium_frontend)

trivium_test(layers SOURCES directory_test.cpp layers_test.cpp ../runtime/read/loading.cpp
  LIBRARIES trivium_store)

add_library(trivium_faults MODULE faults.cpp)
target_link_libraries(trivium_faults PRIVATE ${CMAKE_DL_LIBS})
trivium_warnings(trivium_faults)

trivium_pytest(store ENVIRONMENT TRIVIUM_FAULTS=$<TARGET_FILE:trivium_faults>)

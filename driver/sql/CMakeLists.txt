target_sources(trivium_driver PRIVATE functions.cpp summary.cpp)
target_link_libraries(trivium_driver PRIVATE trivium_sql)

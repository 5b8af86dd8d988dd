target_sources(trivium_driver PRIVATE datalog_subset.cpp functions.cpp sql_datalog.cpp summary.cpp)
target_link_libraries(trivium_driver PRIVATE trivium_sql)

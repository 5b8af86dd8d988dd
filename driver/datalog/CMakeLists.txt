target_sources(trivium_driver PRIVATE datalog.cpp inputs.cpp outputs.cpp read_delimited.cpp
                                      read_json.cpp row_writer.cpp value_reader.cpp values.cpp)
find_library(GZIP_LIBRARY NAMES libz.a z REQUIRED)
target_link_libraries(trivium_driver PRIVATE ${GZIP_LIBRARY})

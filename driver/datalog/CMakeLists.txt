target_sources(trivium_driver_core PRIVATE
  chunk_values.cpp inputs.cpp outputs.cpp read_chunks.cpp read_delimited.cpp read_json.cpp
  row_writer.cpp run.cpp value_reader.cpp values.cpp)
find_library(GZIP_LIBRARY NAMES libz.a z REQUIRED)
target_link_libraries(trivium_driver_core PRIVATE ${GZIP_LIBRARY})

target_sources(trivium_driver PRIVATE datalog.cpp explain_program.cpp live_model.cpp model.cpp rule_costs.cpp
                                      tables.cpp)

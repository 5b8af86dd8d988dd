trivium_test(values
  SOURCES
    values/calculator.cpp values/comparison_test.cpp values/numbers_test.cpp values/strings_test.cpp
    values/terms_test.cpp
  LIBRARIES trivium_values)

trivium_test(formats
  SOURCES
    read/chunks_test.cpp read/files_test.cpp read/loading.cpp read/rdf_xml_test.cpp
    read/turtle_test.cpp
    write/writers_test.cpp
  LIBRARIES trivium_read trivium_write ${GZIP_LIBRARY} ${BZIP2_LIBRARY} ${XZ_LIBRARY} ${ZSTD_LIBRARY})

trivium_test(exec
  SOURCES
    exec/fixture.cpp exec/lanes_test.cpp exec/rounds_test.cpp exec/rows_test.cpp
    exec/rules_test.cpp exec/scheduler_test.cpp exec/sets_test.cpp exec/sort_test.cpp exec/tables_test.cpp
  LIBRARIES trivium_exec)

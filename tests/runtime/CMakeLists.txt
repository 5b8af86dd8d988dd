trivium_test(values
  SOURCES calculator.cpp comparison_test.cpp numbers_test.cpp strings_test.cpp terms_test.cpp
  LIBRARIES trivium_values)

trivium_test(formats
  SOURCES chunks_test.cpp files_test.cpp loading.cpp rdf_xml_test.cpp turtle_test.cpp
          writers_test.cpp
  LIBRARIES trivium_read trivium_write ${GZIP_LIBRARY} ${BZIP2_LIBRARY} ${XZ_LIBRARY} ${ZSTD_LIBRARY})

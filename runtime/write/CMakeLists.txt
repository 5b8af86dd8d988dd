trivium_library(write
  SOURCES abbreviator.cpp delimited.cpp dot.cpp excerpt.cpp json.cpp json_ld.cpp rdf.cpp
          rdf_xml.cpp row_reader.cpp streaming_writer.cpp table.cpp triple_writer.cpp writer.cpp
          xml.cpp xml_text.cpp
  PUBLIC trivium_terms
  PRIVATE trivium_read)

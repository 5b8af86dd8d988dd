trivium_library(write
  SOURCES abbreviator.cpp delimited.cpp dot.cpp excerpt.cpp json.cpp rdf.cpp
          row_reader.cpp streaming_writer.cpp table.cpp writer.cpp xml.cpp
  PUBLIC trivium_terms)

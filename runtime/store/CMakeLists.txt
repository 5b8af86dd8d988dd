trivium_library(store
  SOURCES changes.cpp checked_writer.cpp dataset.cpp file.cpp format.cpp index.cpp layer.cpp
          locked_folder.cpp manifest.cpp partition.cpp renumber.cpp segment.cpp segment_writer.cpp
          snapshot.cpp store_writer.cpp
  PUBLIC trivium_terms trivium_read)

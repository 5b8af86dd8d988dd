trivium_library(store
  SOURCES
    changes.cpp dataset.cpp gatherer.cpp index.cpp key_ranges.cpp layer.cpp partition.cpp partition_search.cpp
    relations.cpp row_bag.cpp row_sorter.cpp tally.cpp triple_index.cpp
    files/checked_writer.cpp files/directory.cpp files/file.cpp files/format.cpp
    files/locked_folder.cpp files/manifest.cpp files/renumber.cpp files/segment.cpp
    files/segment_writer.cpp files/snapshot.cpp files/store_writer.cpp
  PUBLIC trivium_terms trivium_read)

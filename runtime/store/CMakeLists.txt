find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

# Memory and mapped files, which the dictionary builds on too.
trivium_library(blocks
  SOURCES checked_file.cpp memory.cpp thread_pool.cpp
  PUBLIC trivium_support Threads::Threads)
target_include_directories(trivium_blocks SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})

trivium_library(store
  SOURCES changes.cpp checked_writer.cpp dataset.cpp file.cpp format.cpp index.cpp layer.cpp
          locked_folder.cpp manifest.cpp partition.cpp renumber.cpp segment.cpp segment_writer.cpp
          snapshot.cpp store_writer.cpp
  PUBLIC trivium_terms trivium_read)

find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

trivium_library(base
  SOURCES checked_file.cpp columns.cpp memory.cpp scratch_file.cpp spare_pools.cpp thread_pool.cpp
  PUBLIC trivium_support Threads::Threads)
target_include_directories(trivium_base SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})

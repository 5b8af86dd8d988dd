trivium_library(store
  SOURCES dataset.cpp index.cpp memory.cpp thread_pool.cpp
  PUBLIC trivium_terms trivium_read Threads::Threads)

trivium_library(terms
  SOURCES classify.cpp dictionary.cpp number_ids.cpp numeral.cpp query_terms.cpp temporal.cpp term_index.cpp
          text_arena.cpp
  PUBLIC trivium_base)
target_include_directories(trivium_terms SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})

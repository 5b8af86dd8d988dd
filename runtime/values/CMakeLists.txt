find_package(Boost 1.74 REQUIRED)
# Archives come first: they add nothing to start-up, and an executable then needs no package.
find_library(PCRE2_LIBRARY NAMES libpcre2-8.a pcre2-8 REQUIRED)
find_library(MD_LIBRARY NAMES libmd.a md REQUIRED)
find_library(UTF8PROC_LIBRARY NAMES libutf8proc.a utf8proc REQUIRED)

trivium_library(values
  SOURCES
    calendar.cpp casts.cpp comparison.cpp digest.cpp evaluator.cpp id_cache.cpp letter_case.cpp
    math_functions.cpp numbers.cpp program_functions.cpp sort_key.cpp strings.cpp term_functions.cpp
    wide_decimal.cpp workspace.cpp
    regex/character_sets.cpp regex/literal_part.cpp regex/regex.cpp regex/xpath_pattern.cpp
  PUBLIC trivium_terms
  PRIVATE Boost::headers ${MD_LIBRARY} ${PCRE2_LIBRARY} ${UTF8PROC_LIBRARY})
target_include_directories(trivium_values SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})

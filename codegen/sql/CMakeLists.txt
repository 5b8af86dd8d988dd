find_package(nlohmann_json REQUIRED)

trivium_library(sql
  SOURCES applies.cpp arithmetic.cpp decorrelate.cpp expressions.cpp grouping.cpp joins.cpp listing.cpp loops.cpp
          rows.cpp searches.cpp select.cpp strata.cpp translator.cpp
  PUBLIC trivium_ir
  PRIVATE nlohmann_json::nlohmann_json)

find_package(nlohmann_json 3.11 REQUIRED)

target_sources(trivium_driver PRIVATE as_dot.cpp as_json.cpp as_text.cpp explain_stages.cpp figures.cpp
               findings.cpp origins.cpp places.cpp plan_outline.cpp rewrites.cpp text_outline.cpp)
target_link_libraries(trivium_driver PRIVATE nlohmann_json::nlohmann_json)

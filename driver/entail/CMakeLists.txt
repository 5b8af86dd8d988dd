set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS rdfs.srl)
file(READ rdfs.srl rules)
file(CONFIGURE OUTPUT rdfs_text.cpp @ONLY CONTENT [[
#include <string_view>

namespace trivium {
extern const std::string_view kRdfsRuleText = R"srl(@rules@)srl";
}
]])
install(FILES rdfs.srl DESTINATION share/trivium)

target_sources(trivium_driver_core PRIVATE data_facts.cpp derived_triples.cpp graph_reader.cpp
                                           saturate.cpp)
target_sources(trivium_driver PRIVATE derivations.cpp technique.cpp kept/afresh.cpp kept/findings.cpp
               kept/graph_state.cpp kept/keeper.cpp kept/maintenance.cpp kept/rule_sets.cpp kept/watchers.cpp
               ${CMAKE_CURRENT_BINARY_DIR}/rdfs_text.cpp)

add_subdirectory(owl)

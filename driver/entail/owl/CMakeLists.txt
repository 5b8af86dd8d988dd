set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS owl2-rl.srl)
file(READ owl2-rl.srl rules)
file(CONFIGURE OUTPUT rule_text.cpp @ONLY CONTENT [[
#include <string_view>

namespace trivium::owl {
extern const std::string_view kRuleText = R"srl(@rules@)srl";
}
]])
install(FILES owl2-rl.srl DESTINATION share/trivium)

target_sources(trivium_driver_core PRIVATE equal_terms.cpp inconsistency.cpp names.cpp scopes.cpp
                                           working_graph.cpp)
target_sources(trivium_driver_executable PRIVATE linked_reasoner.cpp)
target_sources(trivium_driver PRIVATE closure.cpp compile_rules.cpp expansion.cpp profile.cpp
               reasoner.cpp ${CMAKE_CURRENT_BINARY_DIR}/rule_text.cpp)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS owl2-rl.srl)
file(READ owl2-rl.srl rules)
file(CONFIGURE OUTPUT rule_text.cpp @ONLY CONTENT [[
#include <string_view>

namespace trivium::owl {
extern const std::string_view kRuleText = R"srl(@rules@)srl";
}
]])
install(FILES owl2-rl.srl DESTINATION share/trivium)

target_sources(trivium_driver PRIVATE closure.cpp equal_terms.cpp expansion.cpp inconsistency.cpp
               profile.cpp reasoner.cpp working_graph.cpp ${CMAKE_CURRENT_BINARY_DIR}/rule_text.cpp)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS rdfs.srl)
file(READ rdfs.srl rules)
file(CONFIGURE OUTPUT rdfs_text.cpp @ONLY CONTENT [[
#include <string_view>

namespace trivium::proofs {
extern const std::string_view kRdfsText = R"srl(@rules@)srl";
}
]])
install(FILES rdfs.srl DESTINATION share/trivium)

target_sources(trivium_driver PRIVATE datalog_proofs.cpp datalog_ways.cpp inferred_graph.cpp look_up.cpp
               rounds.cpp search.cpp steps.cpp triple_proofs.cpp triple_ways.cpp write_proof.cpp
               ${CMAKE_CURRENT_BINARY_DIR}/rdfs_text.cpp)

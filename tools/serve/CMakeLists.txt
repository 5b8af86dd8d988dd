find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)
find_path(CODEMIRROR_DIR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)
find_file(D3_FILE d3.min.js PATHS /usr/share/nodejs/d3/dist REQUIRED)

include(Assets)
set(page index.html style.css cubes.js dom.js editor.js endpoint.js examples.js main.js picture.js
         plan.js schema_text.js table.js terms.js)
list(TRANSFORM page PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/page/)
trivium_assets(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp ${page} ${D3_FILE}
               ${CODEMIRROR_DIR}/lib/codemirror.js ${CODEMIRROR_DIR}/lib/codemirror.css
               ${CODEMIRROR_DIR}/addon/edit/matchbrackets.js)

trivium_library(serve
  SOURCES access.cpp charset.cpp connection.cpp description.cpp endpoint.cpp exchange.cpp fields.cpp
          flags.cpp graph_store.cpp
          negotiation.cpp operation.cpp page.cpp serve.cpp socket.cpp supervisor.cpp
          ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp
  PRIVATE trivium_console trivium_driver Boost::headers nlohmann_json::nlohmann_json)
target_link_libraries(trivium PRIVATE trivium_serve)

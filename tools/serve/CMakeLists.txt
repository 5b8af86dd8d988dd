find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json REQUIRED)
find_path(CODEMIRROR_DIR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)
find_file(DAGRE_FILE dagre.min.js PATHS /usr/share/nodejs/dagre/dist REQUIRED)

include(Assets)
set(page index.html style.css captions.js completion.js cubes.js data.js details.js dom.js drawing.js
         editor.js endpoint.js examples.js facts.js main.js memory.js picture.js plan.js
         query_form.js run.js schema_text.js table.js terms.js)
list(TRANSFORM page PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/page/)
trivium_assets(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp ${page} ${DAGRE_FILE}
               ${CODEMIRROR_DIR}/lib/codemirror.js ${CODEMIRROR_DIR}/lib/codemirror.css
               ${CODEMIRROR_DIR}/addon/edit/matchbrackets.js
               ${CODEMIRROR_DIR}/addon/hint/show-hint.js ${CODEMIRROR_DIR}/addon/hint/show-hint.css)

trivium_library(serve
  SOURCES access.cpp charset.cpp connection.cpp description.cpp endpoint.cpp exchange.cpp fields.cpp
          flags.cpp graph_store.cpp
          negotiation.cpp operation.cpp page.cpp serve.cpp socket.cpp supervisor.cpp
          ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp
  PRIVATE trivium_console trivium_driver Boost::headers nlohmann_json::nlohmann_json)
target_link_libraries(trivium PRIVATE trivium_serve)

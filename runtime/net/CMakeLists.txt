find_package(nlohmann_json REQUIRED)
# Only its headers: the library is loaded by the first request.
find_package(CURL 7.66 REQUIRED)

trivium_library(net
  SOURCES api_calls.cpp content_coding.cpp curl.cpp endpoint_calls.cpp http_client.cpp
          http_message.cpp json_document.cpp origins.cpp pace.cpp remote_endpoint.cpp
          result_readers.cpp services.cpp transfer.cpp
  PUBLIC trivium_values
  PRIVATE trivium_read ${GZIP_LIBRARY} nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_include_directories(trivium_net SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
target_compile_definitions(trivium_net PRIVATE TRIVIUM_VERSION="${PROJECT_VERSION}")

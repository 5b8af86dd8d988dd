find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
include(GNUInstallDirs)
include(RuntimeObject)

# What the program and executables have in common.
trivium_library(console
  SOURCES
    console/console.cpp console/datalog_flags.cpp console/destination.cpp console/flags.cpp console/job.cpp
    console/network_flags.cpp console/orderly_stop.cpp console/output_ending.cpp console/parse_words.cpp console/process.cpp console/progress_bar.cpp
    console/progress_line.cpp console/quantities.cpp console/query_file.cpp console/stats.cpp
    console/usage.cpp
  PUBLIC trivium_driver_core
  PRIVATE CLI11::CLI11)

trivium_library(executable_main
  SOURCES executable/main.cpp
  PRIVATE trivium_console trivium_driver_executable)
trivium_runtime_object(executable_runtime trivium_executable_main trivium_standalone)

add_executable(trivium
  trivium/arguments.cpp trivium/commands.cpp trivium/datalog_commands.cpp trivium/main.cpp
  trivium/spark_command.cpp trivium/store_commands.cpp trivium/tensor_commands.cpp trivium/trivium_usage.cpp
  trivium/why_command.cpp
  trivium/manuals/bash_completion.cpp trivium/manuals/manual_page.cpp
  trivium/manuals/zsh_completion.cpp)
target_link_libraries(trivium PRIVATE trivium_console trivium_driver nlohmann_json::nlohmann_json)
add_dependencies(trivium executable_runtime)
trivium_warnings(trivium)
# Relocating LLVM's tables at each start would take longer than most queries.
target_link_options(trivium PRIVATE -no-pie LINKER:--gc-sections LINKER:--as-needed)

foreach(target trivium trivium_executable_main)
  target_compile_definitions(${target} PRIVATE TRIVIUM_VERSION="${PROJECT_VERSION}")
endforeach()

add_subdirectory(repl)
add_subdirectory(serve)

cmake_path(GET TRIVIUM_RUNTIME_OBJECT PARENT_PATH runtime_folder)
install(TARGETS trivium DESTINATION bin)
install(FILES ${PROJECT_BINARY_DIR}/${TRIVIUM_RUNTIME_OBJECT} DESTINATION ${runtime_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/trivium)

# Installs what `trivium generate` prints, as the file `path` below share/.
function(trivium_install_generated what path)
  set(file ${PROJECT_BINARY_DIR}/share/${path})
  cmake_path(GET path PARENT_PATH folder)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/${folder})
  add_custom_command(TARGET trivium POST_BUILD COMMAND trivium generate ${what} > ${file}
                     BYPRODUCTS ${file} VERBATIM)
  install(FILES ${file} DESTINATION ${CMAKE_INSTALL_DATADIR}/${folder})
endfunction()

trivium_install_generated(bash bash-completion/completions/trivium)
trivium_install_generated(zsh zsh/site-functions/_trivium)
trivium_install_generated(man man/man1/trivium.1)

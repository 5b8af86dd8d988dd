find_package(CLI11 REQUIRED)

add_executable(trivium arguments.cpp commands.cpp console.cpp destination.cpp main.cpp
               progress_bar.cpp progress_line.cpp quantities.cpp query_file.cpp stats.cpp
               store_commands.cpp)
target_link_libraries(trivium PRIVATE trivium_driver CLI11::CLI11)
target_compile_definitions(trivium PRIVATE TRIVIUM_VERSION="${PROJECT_VERSION}")
trivium_warnings(trivium)
# Relocating LLVM's tables at each start would take longer than most queries.
target_link_options(trivium PRIVATE -no-pie LINKER:--gc-sections LINKER:--as-needed)

add_subdirectory(repl)

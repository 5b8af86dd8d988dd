find_package(Catch2 2.13 REQUIRED)

add_library(trivium_test_main STATIC main.cpp)
target_link_libraries(trivium_test_main PUBLIC Catch2::Catch2)
target_compile_options(trivium_test_main PRIVATE -O0)

add_subdirectory(support)
add_subdirectory(ir)
add_subdirectory(frontend)
add_subdirectory(runtime)
add_subdirectory(codegen)
add_subdirectory(engine)
add_subdirectory(cli)
add_subdirectory(store)

add_subdirectory(terms)
add_subdirectory(values)
add_subdirectory(read)
add_subdirectory(write)
add_subdirectory(store)
add_subdirectory(exec)

add_library(trivium_runtime INTERFACE)
target_link_libraries(trivium_runtime INTERFACE trivium_exec trivium_read trivium_write)

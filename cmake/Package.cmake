# The shared library, and what `find_package(Trivium)` needs. It holds its own LLVM and does not
# show it, so a program may use another version.

include(CMakePackageConfigHelpers)

set(exports ${CMAKE_CURRENT_LIST_DIR}/Exports.map)
add_library(trivium_library SHARED $<TARGET_OBJECTS:trivium_driver>
            $<TARGET_OBJECTS:trivium_driver_core> $<TARGET_OBJECTS:trivium_support>)
add_library(Trivium::trivium ALIAS trivium_library)
set_target_properties(trivium_library PROPERTIES OUTPUT_NAME trivium EXPORT_NAME trivium
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION} LINK_DEPENDS ${exports}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_link_libraries(trivium_library PRIVATE trivium_driver)
target_link_options(trivium_library PRIVATE LINKER:--version-script=${exports} LINKER:--gc-sections
                    LINKER:--as-needed LINKER:--no-undefined)
target_compile_features(trivium_library PUBLIC cxx_std_20)
target_include_directories(trivium_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:include>)

install(TARGETS trivium_library EXPORT Trivium DESTINATION lib COMPONENT library)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ DESTINATION include COMPONENT library)
install(EXPORT Trivium NAMESPACE Trivium:: FILE TriviumConfig.cmake DESTINATION lib/cmake/Trivium
        COMPONENT library)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/TriviumConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/TriviumConfigVersion.cmake DESTINATION lib/cmake/Trivium
        COMPONENT library)

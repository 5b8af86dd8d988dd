if(NOT SKBUILD)
  set(Python_EXECUTABLE ${TRIVIUM_PYTHON})
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(trivium_python NB_SUPPRESS_WARNINGS NOMINSIZE
                    native/brief_run.cpp native/datalog.cpp native/decoder.cpp native/module.cpp
                    native/proofs.cpp native/spark.cpp native/spark_datalog.cpp native/tables.cpp
                    native/task.cpp)
target_link_libraries(trivium_python PRIVATE trivium_driver)
target_compile_definitions(trivium_python PRIVATE TRIVIUM_VERSION="${PROJECT_VERSION}")
# Another package in the process may bring another LLVM.
target_link_options(trivium_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--gc-sections
                    LINKER:--as-needed)
trivium_warnings(trivium_python)

set(package ${CMAKE_CURRENT_BINARY_DIR}/trivium)
set_target_properties(trivium_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

if(SKBUILD)
  install(TARGETS trivium_python DESTINATION trivium COMPONENT wheel)
  # The program itself, so that no interpreter has to start before it.
  install(PROGRAMS $<TARGET_FILE:trivium> DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
  cmake_path(GET TRIVIUM_RUNTIME_OBJECT PARENT_PATH runtime_folder)
  install(FILES ${PROJECT_BINARY_DIR}/${TRIVIUM_RUNTIME_OBJECT}
          DESTINATION ${SKBUILD_DATA_DIR}/${runtime_folder} COMPONENT wheel)
else()
  # With these links, PYTHONPATH=build/python gives the package as it is in the source.
  file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/trivium trivium/*.py
       trivium/frames trivium/spark)
  file(MAKE_DIRECTORY ${package})
  foreach(part IN LISTS parts)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/trivium/${part} ${package}/${part} SYMBOLIC)
  endforeach()
endif()

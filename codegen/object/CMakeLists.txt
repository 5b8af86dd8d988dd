trivium_library(object
  SOURCES cpu.cpp object_file.cpp system_linker.cpp
  PUBLIC trivium_codegen
  PRIVATE ${TRIVIUM_LLVM_LIBRARIES} ${CMAKE_DL_LIBS})
target_include_directories(trivium_object SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_compile_definitions(trivium_object PRIVATE
                           TRIVIUM_RUNTIME_FROM_PROGRAM="../${TRIVIUM_RUNTIME_OBJECT}")

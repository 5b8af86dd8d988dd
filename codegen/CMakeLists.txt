find_package(LLVM 19.1 QUIET CONFIG HINTS /usr/lib/llvm-19)
if(NOT LLVM_FOUND)
  message(FATAL_ERROR "Trivium needs LLVM 19, as other versions have another API. Install it "
                      "(on Debian: llvm-19-dev), or pass -DLLVM_ROOT=FOLDER.")
endif()
# The archives start more than twice as fast as the shared library.
llvm_map_components_to_libnames(TRIVIUM_LLVM_LIBRARIES orcjit instcombine scalaropts nativecodegen)

trivium_library(codegen
  SOURCES
    llvm/builder.cpp llvm/cells.cpp llvm/expressions.cpp llvm/instructions.cpp llvm/numbers.cpp
    llvm/jit.cpp llvm/linker.cpp llvm/listing.cpp llvm/machine_code.cpp llvm/module.cpp llvm/target.cpp
    llvm/intersections.cpp llvm/lookups.cpp llvm/sinks.cpp llvm/sorted_index.cpp llvm/term_arrays.cpp
    llvm/paths.cpp llvm/pipeline.cpp llvm/steps.cpp
    llvm/accumulators.cpp llvm/batches.cpp llvm/growing.cpp llvm/pairs.cpp llvm/searches.cpp llvm/sets.cpp llvm/stack.cpp
  PUBLIC trivium_plan trivium_exec
  PRIVATE ${TRIVIUM_LLVM_LIBRARIES})
target_include_directories(trivium_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})

add_subdirectory(object)
add_subdirectory(sql)

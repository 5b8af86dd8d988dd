find_package(LLVM 19.1 QUIET CONFIG HINTS /usr/lib/llvm-19)
if(NOT LLVM_FOUND)
  message(FATAL_ERROR "Trivium needs LLVM 19, as other versions have another API. Install it "
                      "(on Debian: llvm-19-dev), or pass -DLLVM_ROOT=FOLDER.")
endif()
# The archives start more than twice as fast as the shared library.
llvm_map_components_to_libnames(TRIVIUM_LLVM_LIBRARIES orcjit instcombine scalaropts nativecodegen)

trivium_library(codegen
  SOURCES
    manifest.cpp
    llvm/batches.cpp llvm/module.cpp llvm/pipeline.cpp llvm/searches.cpp llvm/steps.cpp
    llvm/builder/builder.cpp llvm/builder/finishing.cpp llvm/builder/instructions.cpp
    llvm/builder/pieces.cpp
    llvm/machine/jit.cpp llvm/machine/linker.cpp llvm/machine/listing.cpp
    llvm/machine/machine_code.cpp llvm/machine/partition.cpp llvm/machine/target.cpp
    llvm/scalars/cells.cpp llvm/scalars/expressions.cpp llvm/scalars/machine_arithmetic.cpp
    llvm/scalars/numbers.cpp llvm/scalars/paths.cpp llvm/scalars/texts.cpp
    llvm/structures/accumulators.cpp llvm/structures/growing.cpp llvm/structures/intersections.cpp
    llvm/structures/lookups.cpp llvm/structures/pairs.cpp llvm/structures/sets.cpp
    llvm/structures/sinks.cpp llvm/structures/sorted_index.cpp llvm/structures/stack.cpp
    llvm/structures/term_arrays.cpp
  PUBLIC trivium_plan trivium_exec
  PRIVATE ${TRIVIUM_LLVM_LIBRARIES})
target_include_directories(trivium_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})

add_subdirectory(object)
add_subdirectory(sql)

# Finds the ANTLR tool and its C++ runtime, checks that they fit, and generates parsers.

set(TRIVIUM_ANTLR_JAR "" CACHE FILEPATH "A complete ANTLR jar to use in place of `antlr4`")

find_path(ANTLR_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
trivium_find_archive_for_programs(ANTLR_LIBRARY antlr4-runtime)

if(TRIVIUM_ANTLR_JAR)
  find_package(Java REQUIRED COMPONENTS Runtime)
  set(ANTLR_COMMAND ${Java_JAVA_EXECUTABLE} -jar ${TRIVIUM_ANTLR_JAR})
else()
  find_program(ANTLR_EXECUTABLE NAMES antlr4 antlr REQUIRED)
  set(ANTLR_COMMAND ${ANTLR_EXECUTABLE})
endif()

function(trivium_check_antlr_versions)
  execute_process(COMMAND ${ANTLR_COMMAND} OUTPUT_VARIABLE banner ERROR_VARIABLE banner)
  if(NOT banner MATCHES "Version ([0-9]+\\.[0-9]+)")
    message(FATAL_ERROR "The ANTLR tool (${ANTLR_COMMAND}) does not run:\n${banner}")
  endif()
  set(tool ${CMAKE_MATCH_1})

  # Runtimes state their version in a header from 4.10 on, when the generated tables changed too.
  set(runtime "4.9 or older")
  set(fits FALSE)
  if(EXISTS ${ANTLR_INCLUDE_DIR}/Version.h)
    file(STRINGS ${ANTLR_INCLUDE_DIR}/Version.h minor REGEX "define ANTLRCPP_VERSION_MINOR")
    string(REGEX MATCH "[0-9]+" minor "${minor}")
    set(runtime 4.${minor})
    if(tool VERSION_EQUAL runtime)
      set(fits TRUE)
    endif()
  elseif(tool VERSION_GREATER_EQUAL 4.7 AND tool VERSION_LESS 4.10)
    set(fits TRUE)
  endif()
  if(NOT fits)
    message(FATAL_ERROR "The ANTLR tool is version ${tool}, but its C++ runtime is ${runtime}. "
                        "Pass -DTRIVIUM_ANTLR_JAR=FILE with the complete jar of the runtime's version.")
  endif()
endfunction()
trivium_check_antlr_versions()

add_library(trivium_antlr INTERFACE)
target_include_directories(trivium_antlr SYSTEM INTERFACE ${ANTLR_INCLUDE_DIR})
target_link_libraries(trivium_antlr INTERFACE ${ANTLR_LIBRARY} Threads::Threads)
if(NOT EXISTS ${ANTLR_INCLUDE_DIR}/Version.h AND NOT APPLE)
  find_library(UUID_LIBRARY NAMES libuuid.a uuid libuuid.so.1 REQUIRED)
  target_link_libraries(trivium_antlr INTERFACE ${UUID_LIBRARY})
endif()

# All generated parsers, whose headers the linter needs.
add_custom_target(grammars)

# trivium_grammar(TARGET GRAMMAR.g4 NAMESPACE name [IMPORTS OTHER.g4...]): adds the grammar's
# lexer and parser to TARGET, which includes them as <GrammarLexer.h> and <GrammarParser.h>.
function(trivium_grammar target grammar)
  cmake_parse_arguments(ARG "" "NAMESPACE" "IMPORTS" ${ARGN})
  cmake_path(ABSOLUTE_PATH grammar)
  cmake_path(GET grammar STEM name)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/generated)
  set(sources ${folder}/${name}Lexer.cpp ${folder}/${name}Parser.cpp)
  set(patch ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/AntlrPatch.cmake)
  # ANTLR looks for imports in one folder only.
  set(library ${CMAKE_CURRENT_BINARY_DIR}/imports/${name})
  set(imports "")
  foreach(import ${ARG_IMPORTS})
    cmake_path(GET import FILENAME file)
    configure_file(${import} ${library}/${file} COPYONLY)
    list(APPEND imports ${library}/${file})
  endforeach()
  file(MAKE_DIRECTORY ${library})
  add_custom_command(
    OUTPUT ${sources} ${folder}/${name}Lexer.h ${folder}/${name}Parser.h
    COMMAND ${ANTLR_COMMAND} -Dlanguage=Cpp -Werror -no-listener -no-visitor -Xexact-output-dir
            -package ${ARG_NAMESPACE} -lib ${library} -o ${folder} ${grammar}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${folder} -DGRAMMAR=${name} -P ${patch}
    DEPENDS ${grammar} ${imports} ${patch}
    COMMENT "Generating the ${name} parser"
    VERBATIM)
  add_custom_target(grammar_${name} DEPENDS ${sources})
  add_dependencies(grammars grammar_${name})
  add_dependencies(${target} grammar_${name})
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} SYSTEM PRIVATE ${folder})
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -w)
endfunction()

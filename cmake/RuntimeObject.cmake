# The runtime of executables: one relocatable object that lacks only the query and the C library.

# Appends to the list `result` the archives that `item` is or links, at any depth.
function(trivium_collect_archives result item)
  set(archives ${${result}})
  if(TARGET ${item})
    get_target_property(type ${item} TYPE)
    if(type STREQUAL STATIC_LIBRARY)
      list(APPEND archives $<TARGET_FILE:${item}>)
    endif()
    get_target_property(links ${item} INTERFACE_LINK_LIBRARIES)
    string(REGEX REPLACE "\\$<LINK_ONLY:([^>]*)>" "\\1" links "${links}")
    foreach(link IN LISTS links)
      trivium_collect_archives(archives ${link})
    endforeach()
  elseif(item MATCHES "(/[^,]*\\.a)(,|$)")
    list(APPEND archives ${CMAKE_MATCH_1})
  endif()
  list(REMOVE_DUPLICATES archives)
  set(${result} ${archives} PARENT_SCOPE)
endfunction()

function(trivium_find_compiler_files result)
  set(paths "")
  foreach(name IN LISTS ARGN)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${name}
                    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(NOT IS_ABSOLUTE ${path})
      message(FATAL_ERROR "Executables need ${name}, which ${CMAKE_CXX_COMPILER} does not have.")
    endif()
    list(APPEND paths ${path})
  endforeach()
  set(${result} ${paths} PARENT_SCOPE)
endfunction()

# trivium_runtime_object(NAME library...): builds TRIVIUM_RUNTIME_OBJECT. One library has `main`.
function(trivium_runtime_object name)
  set(archives "")
  foreach(library IN LISTS ARGN)
    trivium_collect_archives(archives ${library})
  endforeach()
  trivium_find_compiler_files(first crt1.o crti.o crtbegin.o)
  trivium_find_compiler_files(language libstdc++.a libgcc.a libgcc_eh.a libc_nonshared.a)
  trivium_find_compiler_files(last crtend.o crtn.o)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_EXE_LINKER_FLAGS}")
  set(object ${PROJECT_BINARY_DIR}/${TRIVIUM_RUNTIME_OBJECT})
  cmake_path(GET object PARENT_PATH folder)
  file(MAKE_DIRECTORY ${folder})
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/RuntimeObject.ld)
  # rt::entryPoints() names all that generated code calls, so asking for it keeps them.
  set(entry_points _ZN7trivium2rt11entryPointsEv)
  if(TRIVIUM_INSTRUMENT)
    # Executables are linked with the C library alone, so they take the ordinary build's runtime.
    set(ordinary ${PROJECT_SOURCE_DIR}/build/${TRIVIUM_RUNTIME_OBJECT})
    add_custom_command(OUTPUT ${object} COMMAND ${CMAKE_COMMAND} -E copy ${ordinary} ${object}
                       DEPENDS ${ordinary} VERBATIM)
  else()
    add_custom_command(
      OUTPUT ${object}
      COMMAND ${CMAKE_CXX_COMPILER} ${flags} -r -nostdlib -o ${object} -T ${script}
              -Wl,--force-group-allocation,--strip-debug,--build-id=none -u ${entry_points} ${first}
              -Wl,--start-group ${archives} ${language} -Wl,--end-group ${last}
      DEPENDS ${archives} ${script}
      COMMENT "Linking the runtime of executables"
      VERBATIM)
  endif()
  add_custom_target(${name} DEPENDS ${object})
endfunction()

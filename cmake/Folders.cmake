# Compiles the files that a target has in one folder as one translation unit. Most of a file's time
# goes into headers and templates that its neighbours need too. So private names must differ within
# a folder.

set(TRIVIUM_FILE_BY_FILE "" CACHE STRING
    "A regular expression for the folders that you edit, whose files are then compiled apart")

function(trivium_targets_below result directory)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  get_directory_property(subdirectories DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(subdirectory IN LISTS subdirectories)
    trivium_targets_below(below ${subdirectory})
    list(APPEND targets ${below})
  endforeach()
  set(${result} ${targets} PARENT_SCOPE)
endfunction()

function(trivium_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  set(folders "")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home} NORMALIZE)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE name)
    cmake_path(GET name PARENT_PATH folder)
    cmake_path(IS_PREFIX PROJECT_BINARY_DIR ${source} is_generated)
    get_source_file_property(has_own_flags ${source} TARGET_DIRECTORY ${target} COMPILE_DEFINITIONS)
    if(name MATCHES "^[a-z].*\\.cpp$" AND NOT is_generated AND NOT has_own_flags
       AND NOT (TRIVIUM_FILE_BY_FILE AND folder MATCHES "${TRIVIUM_FILE_BY_FILE}"))
      list(APPEND folders ${folder})
      list(APPEND files_of_${folder} ${name})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES folders)
  foreach(folder IN LISTS folders)
    if(NOT files_of_${folder} MATCHES ";")
      continue()
    endif()
    # Unlike CMake's own unity files, this names no absolute path, so ccache serves other clones.
    list(TRANSFORM files_of_${folder} REPLACE ".+" "#include \"\\0\"  // NOLINT\n"
         OUTPUT_VARIABLE lines)
    string(JOIN "" text ${lines})
    set(unit ${PROJECT_BINARY_DIR}/folders/${target}/${folder}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${text}")
    list(TRANSFORM files_of_${folder} PREPEND ${PROJECT_SOURCE_DIR}/)
    set_source_files_properties(${files_of_${folder}} TARGET_DIRECTORY ${target}
                                PROPERTIES HEADER_FILE_ONLY ON)
    target_sources(${target} PRIVATE ${unit})
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  endforeach()
endfunction()

trivium_targets_below(all_targets ${PROJECT_SOURCE_DIR})
foreach(target IN LISTS all_targets)
  trivium_compile_by_folder(${target})
endforeach()

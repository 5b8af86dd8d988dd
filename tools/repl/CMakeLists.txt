# Static, since loading four more shared libraries would slow the start of every command.
pkg_check_modules(EDIT REQUIRED libedit)
foreach(name ${EDIT_STATIC_LIBRARIES} md)
  find_library(EDIT_PART_${name} NAMES lib${name}.a ${name} REQUIRED)
  target_link_libraries(trivium PRIVATE ${EDIT_PART_${name}})
endforeach()

target_sources(trivium PRIVATE
  call.cpp colours.cpp command_words.cpp completion.cpp display.cpp dot_commands.cpp edit_buffer.cpp external_editor.cpp
  history.cpp keyboard.cpp line_editor.cpp output.cpp repl.cpp script.cpp session.cpp
  supervision.cpp)

# Static, since loading four more shared libraries would slow the start of every command.
pkg_check_modules(EDIT REQUIRED libedit)
foreach(name ${EDIT_STATIC_LIBRARIES} md)
  find_library(EDIT_PART_${name} NAMES lib${name}.a ${name} REQUIRED)
  target_link_libraries(trivium PRIVATE ${EDIT_PART_${name}})
endforeach()

target_sources(trivium PRIVATE
  call.cpp command_words.cpp dot_commands.cpp external_editor.cpp output.cpp repl.cpp script.cpp
  session.cpp session_updates.cpp supervision.cpp
  datalog/answer_table.cpp datalog/rulebook.cpp datalog/session_datalog.cpp datalog/statements.cpp
  editor/colours.cpp editor/completion.cpp editor/display.cpp editor/edit_buffer.cpp
  editor/history.cpp editor/keyboard.cpp editor/line_editor.cpp)

# Adapts what ANTLR before 4.10 generates for GRAMMAR in FOLDER. Later versions need neither change.

foreach(class ${GRAMMAR}Lexer ${GRAMMAR}Parser)
  file(READ ${FOLDER}/${class}.cpp code)

  # In C++20 a u8 literal no longer converts to std::string.
  string(REPLACE "u8\"" "\"" code "${code}")

  # Unpack the automaton on first use, so that a run pays only for the language that it reads.
  set(eager "${class}::Initializer ${class}::_init;")
  string(FIND "${code}" "${eager}" found)
  if(found GREATER -1)
    string(REPLACE "${eager}" "" code "${code}")
    string(REPLACE "_interpreter = new" "static Initializer once;\n  _interpreter = new" code "${code}")
  endif()

  file(WRITE ${FOLDER}/${class}.cpp "${code}")
endforeach()

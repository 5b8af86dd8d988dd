# Every build compiles the targets, so that they do not rot. Only that of `make fuzz` links them.
function(trivium_fuzzer name)
  add_library(fuzz_${name}_target OBJECT ${name}.cpp)
  target_link_libraries(fuzz_${name}_target PUBLIC ${ARGN})
  trivium_warnings(fuzz_${name}_target)
  if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
    add_executable(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE fuzz_${name}_target)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endif()
endfunction()

trivium_fuzzer(queries trivium_frontend trivium_passes trivium_plan trivium_sql)
trivium_fuzzer(documents trivium_net trivium_read)

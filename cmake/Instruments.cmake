# Builds for `make test-address`, `test-thread`, `coverage` and `fuzz`. They need Clang.

if(NOT TRIVIUM_INSTRUMENT)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "TRIVIUM_INSTRUMENT needs Clang. Leave CXX unset, in a new build folder.")
endif()

set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
# In files, so that a finding shows even where a test expects its process to fail.
set(reports log_path=${PROJECT_BINARY_DIR}/findings/report)
if(TRIVIUM_INSTRUMENT STREQUAL address)
  # The fuzzers share this build. `vptr` would need the type information of ANTLR's runtime.
  set(flags -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
  set(runtime asan)
  # LLVM's inline allocators poison memory that its compiled ones do not unpoison.
  set(options allow_user_poisoning=0:verify_asan_link_order=0:allocator_may_return_null=1:${reports})
  set(TRIVIUM_TEST_ENVIRONMENT ASAN_OPTIONS=${options} UBSAN_OPTIONS=print_stacktrace=1:${reports}
      LSAN_OPTIONS=print_suppressions=0:suppressions=${PROJECT_SOURCE_DIR}/tests/leaks.supp)
  # Python and the JVM free nothing at their end, and the JVM handles its own faults.
  set(TRIVIUM_INTERPRETER_ENVIRONMENT ASAN_OPTIONS=${options}:detect_leaks=0:handle_segv=0)
elseif(TRIVIUM_INSTRUMENT STREQUAL thread)
  set(flags -fsanitize=thread)
  set(runtime tsan)
  add_compile_definitions(TRIVIUM_THREAD_SANITIZER)
  set(TRIVIUM_TEST_ENVIRONMENT TSAN_OPTIONS=allocator_may_return_null=1:${reports})
elseif(TRIVIUM_INSTRUMENT STREQUAL coverage)
  set(flags -fprofile-instr-generate -fcoverage-mapping)
  # The counters lie in a mapped file (%c), as the program ends without running destructors.
  add_compile_options("SHELL:-mllvm -runtime-counter-relocation")
  set(TRIVIUM_TEST_ENVIRONMENT LLVM_PROFILE_FILE=${PROJECT_BINARY_DIR}/profiles/%m%c.profraw)
else()
  message(FATAL_ERROR "TRIVIUM_INSTRUMENT is address, thread or coverage, not ${TRIVIUM_INSTRUMENT}.")
endif()
add_compile_options(${flags})
add_link_options(${flags})
list(APPEND TRIVIUM_TEST_ENVIRONMENT TRIVIUM_INSTRUMENT=${TRIVIUM_INSTRUMENT} TRIVIUM_STRICT=1)
# `--engine spark` looks for an environment in its own build folder, and only build/ has one.
list(APPEND TRIVIUM_TEST_ENVIRONMENT TRIVIUM_PYTHON=${TRIVIUM_PYTHON})

if(runtime)
  # A shared runtime serves the program, the library and the Python module alike.
  execute_process(
    COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.${runtime}-${CMAKE_SYSTEM_PROCESSOR}.so
    OUTPUT_VARIABLE library OUTPUT_STRIP_TRAILING_WHITESPACE)
  cmake_path(GET library PARENT_PATH runtime_folder)
  add_link_options(-shared-libsan LINKER:-rpath,${runtime_folder})
  # The runtime must find the C++ library's functions when it starts, to stand in for them.
  list(APPEND TRIVIUM_INTERPRETER_ENVIRONMENT LD_PRELOAD=${library}:libstdc++.so.6)
endif()

# The part that needs no compiler, which executables hold too.
trivium_library(driver_core
  SOURCES
    names.cpp options.cpp
    database/data_files.cpp database/database.cpp database/database_state.cpp
    program/turns.cpp
    query/arguments.cpp query/hints.cpp query/near_terms.cpp query/query_file.cpp
    results/result_terms.cpp results/result_writer.cpp
  PUBLIC trivium_support
  PRIVATE trivium_ir trivium_runtime)

trivium_library(driver_executable
  SOURCES compile/datalog_executable.cpp compile/executable.cpp compile/linked.cpp
  PUBLIC trivium_driver_core
  PRIVATE trivium_names trivium_runtime)

trivium_library(driver
  SOURCES
    compile/compile.cpp compile/compile_datalog.cpp compile/executable_file.cpp
    compile/sample_statistics.cpp
    database/dump.cpp database/store.cpp
    program/live_relation.cpp program/live_run.cpp program/row_set.cpp program/strata.cpp
    query/data_statistics.cpp query/planning.cpp query/query.cpp
    query/read_ahead.cpp query/stages.cpp query/translate.cpp query/warm_up.cpp
    reuse/assumptions.cpp reuse/change_query.cpp reuse/plan_slot.cpp reuse/query_cache.cpp reuse/template.cpp
    reuse/text_shape.cpp
    results/table.cpp results/table_builder.cpp results/table_writer.cpp
    update/changes.cpp update/download.cpp update/drafts.cpp update/records.cpp update/solutions.cpp update/templates.cpp
    update/updater.cpp
  PUBLIC trivium_driver_core
  PRIVATE trivium_codegen trivium_frontend trivium_object trivium_passes trivium_runtime)

add_subdirectory(datalog)
add_subdirectory(editing)
add_subdirectory(entail)
add_subdirectory(explain)
add_subdirectory(sql)
add_subdirectory(tensor)
add_subdirectory(why)

include(Package)

pkg_check_modules(SERD REQUIRED IMPORTED_TARGET serd-0)
find_package(nlohmann_json REQUIRED)
# Archives come first: they add nothing to start-up, and an executable then needs no package.
trivium_find_archive_for_programs(EXPAT_LIBRARY expat)
find_library(GZIP_LIBRARY NAMES libz.a z REQUIRED)
trivium_find_archive_for_programs(BZIP2_LIBRARY bz2)
find_library(XZ_LIBRARY NAMES liblzma.a lzma REQUIRED)
find_library(ZSTD_LIBRARY NAMES libzstd.a zstd REQUIRED)

trivium_library(read
  SOURCES
    detect_syntax.cpp quad_queue.cpp reader.cpp skipped_statements.cpp
    bytes/byte_stream.cpp bytes/decompress.cpp bytes/foreign_files.cpp bytes/text_window.cpp
    bytes/transcode.cpp
    json_ld/context.cpp json_ld/documents.cpp json_ld/expansion.cpp
    json_ld/json_ld.cpp json_ld/literals.cpp json_ld/term_definer.cpp
    tables/cell_types.cpp tables/delimited_table.cpp tables/row_splitter.cpp tables/table_loader.cpp
    tables/value_table.cpp
    turtle/chunk_cutter.cpp turtle/chunk_reader.cpp turtle/lexer.cpp turtle/plain_lines.cpp
    turtle/recovery.cpp turtle/serd_input.cpp turtle/serd_reader.cpp turtle/statement_builder.cpp
    turtle/syntax_check.cpp
    xml/rdf_attributes.cpp xml/rdf_xml.cpp xml/xml_literal.cpp xml/xml_parser.cpp
  PUBLIC trivium_terms
  PRIVATE PkgConfig::SERD ${EXPAT_LIBRARY} ${GZIP_LIBRARY} ${BZIP2_LIBRARY} ${XZ_LIBRARY}
          ${ZSTD_LIBRARY} nlohmann_json::nlohmann_json)

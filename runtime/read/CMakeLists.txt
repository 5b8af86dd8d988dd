pkg_check_modules(SERD REQUIRED IMPORTED_TARGET serd-0)
# Archives come first: they add nothing to start-up, and an executable then needs no package.
trivium_find_archive_for_programs(EXPAT_LIBRARY expat)
find_library(GZIP_LIBRARY NAMES libz.a z REQUIRED)
trivium_find_archive_for_programs(BZIP2_LIBRARY bz2)
find_library(XZ_LIBRARY NAMES liblzma.a lzma REQUIRED)
find_library(ZSTD_LIBRARY NAMES libzstd.a zstd REQUIRED)

trivium_library(read
  SOURCES byte_stream.cpp chunk_cutter.cpp chunk_reader.cpp decompress.cpp detect_syntax.cpp
          lexer.cpp plain_lines.cpp quad_queue.cpp rdf_xml.cpp reader.cpp recovery.cpp
          serd_input.cpp serd_reader.cpp skipped_statements.cpp syntax_check.cpp text_window.cpp
          transcode.cpp xml_literal.cpp xml_parser.cpp
  PUBLIC trivium_terms
  PRIVATE PkgConfig::SERD ${EXPAT_LIBRARY} ${GZIP_LIBRARY} ${BZIP2_LIBRARY} ${XZ_LIBRARY}
          ${ZSTD_LIBRARY})

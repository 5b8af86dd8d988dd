# `make deb`. dpkg-shlibdeps finds the libraries that are linked; those below are loaded or run.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME trivium)
set(CPACK_PACKAGE_CONTACT "The Trivium project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Compiler for recursive queries on RDF graphs")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Answers SPARQL with recursion, RDFPath and TriAL-QL by compiling them to native code.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcurl4 | libcurl4t64, binutils | lld")
set(CPACK_DEBIAN_COMPRESSION_TYPE zstd)

install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION share/doc/trivium RENAME copyright)
include(CPack)

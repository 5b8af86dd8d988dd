// The functions of serd that the reader calls, for an executable on a machine without serd. They
// pass each call on to a copy of the shared library, which is loaded from memory on first use.

#include <dlfcn.h>
#include <fmt/core.h>
#include <serd/serd.h>
#include <sys/mman.h>
#include <unistd.h>

#include "trivium/error.h"

asm(".pushsection .rodata\n"
    "triviumSerdBegin: .incbin \"" TRIVIUM_SERD_FILE
    "\"\n"
    "triviumSerdEnd:\n"
    ".popsection\n");
extern "C" const char triviumSerdBegin[], triviumSerdEnd[];

namespace {

/// The descriptor stays open, so that no other library can be loaded under its path.
void* loadCopy() {
  const int file = memfd_create("serd", MFD_CLOEXEC);
  const ssize_t bytes = triviumSerdEnd - triviumSerdBegin;
  if (file < 0 || write(file, triviumSerdBegin, bytes) != bytes) return nullptr;
  return dlopen(fmt::format("/proc/self/fd/{}", file).c_str(), RTLD_NOW);
}

void* load() {
  if (void* copy = loadCopy()) return copy;
  if (void* installed = dlopen("libserd-0.so.0", RTLD_NOW)) return installed;
  throw trivium::Error(
      {.message = "cannot load the Turtle parser: this system runs no code from a file in memory",
       .help = "mount /proc, or install the package `libserd-0-0`"});
}

void* find(const char* name) {
  static void* const kLibrary = load();
  return dlsym(kLibrary, name);
}

}  // namespace

#define TRIVIUM_IN_SERD(function) reinterpret_cast<decltype(&(function))>(find(#function))

// NOLINTBEGIN(readability-identifier-naming)

SerdReader* serd_reader_new(SerdSyntax syntax, void* handle, void (*freeHandle)(void*),
                            SerdBaseSink base, SerdPrefixSink prefix, SerdStatementSink statement,
                            SerdEndSink end) {
  return TRIVIUM_IN_SERD(serd_reader_new)(syntax, handle, freeHandle, base, prefix, statement, end);
}

void serd_reader_free(SerdReader* reader) { TRIVIUM_IN_SERD(serd_reader_free)(reader); }

void serd_reader_set_strict(SerdReader* reader, bool strict) {
  TRIVIUM_IN_SERD(serd_reader_set_strict)(reader, strict);
}

void serd_reader_set_error_sink(SerdReader* reader, SerdErrorSink sink, void* handle) {
  TRIVIUM_IN_SERD(serd_reader_set_error_sink)(reader, sink, handle);
}

SerdStatus serd_reader_read_source(SerdReader* reader, SerdSource source, SerdStreamErrorFunc error,
                                   void* stream, const uint8_t* name, size_t pageBytes) {
  return TRIVIUM_IN_SERD(serd_reader_read_source)(reader, source, error, stream, name, pageBytes);
}

// NOLINTEND(readability-identifier-naming)

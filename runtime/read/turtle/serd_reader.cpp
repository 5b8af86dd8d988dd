#include "runtime/read/turtle/serd_reader.h"

#include <serd/serd.h>

#include <new>
#include <stdexcept>

#include "runtime/read/callback_guard.h"
#include "runtime/read/turtle/serd_input.h"
#include "runtime/read/turtle/statement_builder.h"

namespace trivium::rt {
namespace {

constexpr size_t kPageBytes = 4096;

/// What serd's callbacks share.
struct Reading {
  SerdInput input;
  StatementBuilder builder;
  CallbackGuard guard;
  bool serdObjected = false;
};

template <auto Method, class... Nodes>
SerdStatus build(void* handle, Nodes... nodes) {
  auto& reading = *static_cast<Reading*>(handle);
  return reading.guard.run([&] { (reading.builder.*Method)(nodes...); }) ? SERD_SUCCESS
                                                                         : SERD_ERR_INTERNAL;
}

SerdStatus onError(void* handle, const SerdError* /*error*/) {
  static_cast<Reading*>(handle)->serdObjected = true;
  return SERD_SUCCESS;
}

/// After a failure the text just ends.
size_t readPage(void* page, size_t /*itemSize*/, size_t bytes, void* handle) {
  auto& reading = *static_cast<Reading*>(handle);
  size_t count = 0;
  reading.guard.run([&] { count = reading.input.read({static_cast<char*>(page), bytes}); });
  return count;
}

void parsePart(Reading& reading, Syntax syntax) {
  const std::unique_ptr<SerdReader, void (*)(SerdReader*)> reader(
      serd_reader_new(isLineBased(syntax) ? SERD_NQUADS : SERD_TRIG, &reading, nullptr,
                      build<&StatementBuilder::setBase>, build<&StatementBuilder::setPrefix>,
                      build<&StatementBuilder::add>, build<&StatementBuilder::endNode>),
      serd_reader_free);
  if (!reader) throw std::bad_alloc();
  serd_reader_set_strict(reader.get(), true);
  serd_reader_set_error_sink(reader.get(), onError, &reading);
  const SerdStatus status = serd_reader_read_source(
      reader.get(), readPage, [](void*) { return 0; }, &reading, nullptr, kPageBytes);
  reading.guard.rethrow();
  if (status > SERD_FAILURE || reading.serdObjected) {
    throw std::logic_error("serd refused a text that passed the syntax check");
  }
}

}  // namespace

void readWithSerd(TextWindow& window, Syntax syntax, Declarations& declarations, QuadQueue& queue,
                  PlainLines plainLines) {
  PlainLineReader plain(queue, syntax == Syntax::NQuads);
  Reading reading{.input = {window, syntax, plainLines == PlainLines::Bypass ? &plain : nullptr},
                  .builder = {declarations, queue}};
  for (const auto& [name, iri] : declarations.prefixes) reading.input.declare(name + ":");
  reading.input.isVersion12() = declarations.isVersion12;
  while (reading.input.startPart()) parsePart(reading, syntax);
  declarations.isVersion12 = reading.input.isVersion12();
}

}  // namespace trivium::rt

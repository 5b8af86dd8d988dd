#include "runtime/read/turtle/serd_reader.h"

#include <serd/serd.h>

#include <array>
#include <new>
#include <stdexcept>

#include "runtime/read/callback_guard.h"
#include "runtime/read/turtle/serd_input.h"
#include "support/iri.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

constexpr size_t kPageBytes = 4096;

std::string_view textOf(const SerdNode* node) {
  return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
}

/// Turns serd's nodes into canonical texts. IRIs are held as they stand in those, with escapes.
class StatementBuilder {
 public:
  StatementBuilder(Declarations& declarations, QuadQueue& queue)
      : base_(declarations.base), prefixes_(declarations.prefixes), queue_(queue) {}

  void setBase(const SerdNode* iri) { base_ = resolved(iri); }

  void setPrefix(const SerdNode* name, const SerdNode* iri) {
    const std::string& text = prefixes_[std::string(textOf(name).substr(1))] = resolved(iri);
    queue_.declarePrefix(textOf(name).substr(1), TermView("<" + text + ">").content());
  }

  void add(const SerdNode* graph, const SerdNode* subject, const SerdNode* predicate,
           const SerdNode* object, const SerdNode* datatype, const SerdNode* language) {
    for (std::string& text : texts_) text.clear();
    appendNode(texts_[0], subject);
    appendNode(texts_[1], predicate);
    if (object->type == SERD_LITERAL) {
      appendLiteral(texts_[2], textOf(object), datatype, language);
    } else {
      appendNode(texts_[2], object);
    }
    if (graph != nullptr) appendNode(texts_[3], graph);
    queue_.add(texts_[0], texts_[1], texts_[2], texts_[3]);
  }

 private:
  /// serd's own resolution would keep `.` and `..` segments.
  std::string resolved(const SerdNode* iri) const {
    return resolveIri(base_, textOf(iri).substr(1));
  }

  void appendNode(std::string& out, const SerdNode* node) const {
    const std::string_view text = textOf(node);
    // Those without the mark are serd's own: nodes for brackets, and IRIs such as rdf:first.
    const bool isMarked = text.starts_with(kNameMark);
    const std::string_view name = text.substr(isMarked ? 1 : 0);
    if (node->type == SERD_BLANK) {
      isMarked ? queue_.appendLabelled(out, name) : queue_.appendAnonymous(out, name.substr(1));
      return;
    }
    out += '<';
    if (node->type == SERD_CURIE) {
      const size_t colon = name.find(':');
      out.append(prefixes_.find(name.substr(0, colon))->second).append(name.substr(colon + 1));
    } else if (isAbsoluteIri(name)) {
      out += name;
    } else {
      out += resolved(node);
    }
    out += '>';
  }

  void appendLiteral(std::string& out, std::string_view lexical, const SerdNode* datatype,
                     const SerdNode* language) const {
    if (language != nullptr) {
      appendTagged(out, lexical, textOf(language));
      return;
    }
    appendString(out, lexical);
    if (datatype == nullptr) return;
    const size_t plainSize = out.size();
    appendNode(out.append("^^"), datatype);
    if (TermView(out).datatype() == xsd::kString) out.resize(plainSize);
  }

  std::string& base_;
  Prefixes& prefixes_;
  QuadQueue& queue_;
  std::array<std::string, 4> texts_;
};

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

SerdStatus onStatement(void* handle, SerdStatementFlags /*flags*/, const SerdNode* graph,
                       const SerdNode* subject, const SerdNode* predicate, const SerdNode* object,
                       const SerdNode* datatype, const SerdNode* language) {
  return build<&StatementBuilder::add>(handle, graph, subject, predicate, object, datatype,
                                       language);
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
                      onStatement, nullptr),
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
  while (reading.input.startPart()) parsePart(reading, syntax);
}

}  // namespace trivium::rt

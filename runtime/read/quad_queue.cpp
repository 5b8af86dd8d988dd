#include "runtime/read/quad_queue.h"

namespace trivium::rt {
namespace {

constexpr size_t kTermsPerQuad = 4;
constexpr size_t kQuadsPerBatch = 32;

}  // namespace

QuadQueue::QuadQueue(QuadSink& sink, const std::optional<Term>& graph)
    : sink_(sink),
      defaultGraph_(graph ? sink.dictionary().intern(graph->text()) : TermId::Unbound),
      scope_(std::to_string(sink.dictionary().size()) + "_") {}

void QuadQueue::add(std::string_view subject, std::string_view predicate, std::string_view object,
                    std::string_view graph) {
  for (const std::string_view text : {subject, predicate, object, graph}) {
    texts_ += text;
    lengths_.push_back(text.size());
  }
  if (lengths_.size() == kTermsPerQuad * kQuadsPerBatch) flush();
}

void QuadQueue::flush() {
  Dictionary& dictionary = sink_.dictionary();
  keys_.clear();
  const char* text = texts_.data();
  for (const size_t length : lengths_) {
    dictionary.prefetch(keys_.emplace_back(std::string_view(text, length)));
    text += length;
  }
  for (size_t at = 0; at < keys_.size(); at += kTermsPerQuad) {
    const HashedText& graph = keys_[at + 3];
    sink_.add({dictionary.intern(keys_[at]), dictionary.intern(keys_[at + 1]),
               dictionary.intern(keys_[at + 2]),
               graph.text.empty() ? defaultGraph_ : dictionary.intern(graph)});
  }
  texts_.clear();
  lengths_.clear();
}

void QuadQueue::appendLabelled(std::string& out, std::string_view label) const {
  // RDF/XML allows a dot at the end of a label, and the other syntaxes do not.
  const bool endsInDot = label.ends_with('.');
  out.append(endsInDot ? "_:d" : "_:b").append(scope_).append(label);
  if (endsInDot) out += '_';
}

void QuadQueue::appendAnonymous(std::string& out, std::string_view name) const {
  out.append("_:a").append(scope_).append(name);
}

}  // namespace trivium::rt

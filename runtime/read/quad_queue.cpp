#include "runtime/read/quad_queue.h"

namespace trivium::rt {
namespace {

constexpr size_t kQuadsPerBatch = 32;

}  // namespace

QuadQueue::QuadQueue(QuadSink& sink, const std::optional<Term>& graph,
                     std::optional<BlankScope> scope)
    : sink_(sink),
      defaultGraph_(graph ? sink.dictionary().intern(graph->text()) : TermId::Unbound),
      scope_(std::to_string(scope ? scope->age : sink.dictionary().age()) + "_"),
      chunkScope_(scope && scope->chunk > 0 ? std::to_string(scope->chunk) + "_" : "") {}

void QuadQueue::add(std::string_view subject, std::string_view predicate, std::string_view object,
                    std::string_view graph) {
  for (const std::string_view text : {subject, predicate, object, graph}) {
    if (text.empty()) continue;
    texts_ += text;
    lengths_.push_back(text.size());
  }
  hasGraph_.push_back(!graph.empty());
  if (hasGraph_.size() == kQuadsPerBatch) flush();
}

void QuadQueue::flush() {
  keys_.clear();
  const char* text = texts_.data();
  for (const size_t length : lengths_) {
    keys_.emplace_back(std::string_view(text, length));
    text += length;
  }
  terms_.resize(keys_.size());
  sink_.dictionary().internAll(keys_, terms_);
  const TermId* terms = terms_.data();
  for (const bool hasGraph : hasGraph_) {
    sink_.add({terms[0], terms[1], terms[2], hasGraph ? terms[3] : defaultGraph_});
    terms += hasGraph ? 4 : 3;
  }
  texts_.clear();
  lengths_.clear();
  hasGraph_.clear();
}

void QuadQueue::appendLabelled(std::string& out, std::string_view label) const {
  // RDF/XML allows a dot at the end of a label, and the other syntaxes do not.
  const bool endsInDot = label.ends_with('.');
  out.append(endsInDot ? "_:d" : "_:b").append(scope_).append(label);
  if (endsInDot) out += '_';
}

void QuadQueue::appendAnonymous(std::string& out, std::string_view name) const {
  out.append("_:a").append(scope_).append(chunkScope_).append(name);
}

}  // namespace trivium::rt

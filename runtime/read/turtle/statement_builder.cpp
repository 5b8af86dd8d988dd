#include "runtime/read/turtle/statement_builder.h"

#include "runtime/read/turtle/serd_input.h"
#include "support/iri.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

std::string_view textOf(const SerdNode* node) {
  return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
}

bool isMark(std::string_view text) { return text.front() != '<'; }

std::string tripleTermOf(const std::string* parts) {
  std::string text;
  appendTriple(text, TermView(parts[0]), TermView(parts[1]), TermView(parts[2]));
  return text;
}

}  // namespace

void StatementBuilder::setPrefix(const SerdNode* name, const SerdNode* iri) {
  const std::string& text = prefixes_[std::string(textOf(name).substr(1))] = resolved(iri);
  queue_.declarePrefix(textOf(name).substr(1), TermView("<" + text + ">").content());
}

void StatementBuilder::add(SerdStatementFlags flags, const SerdNode* graph, const SerdNode* subject,
                           const SerdNode* predicate, const SerdNode* object,
                           const SerdNode* datatype, const SerdNode* language) {
  for (std::string& text : next_) text.clear();
  appendNode(next_[0], subject);
  appendNode(next_[1], predicate);
  if (object->type == SERD_LITERAL) {
    appendLiteral(next_[2], textOf(object), datatype, language);
  } else {
    appendNode(next_[2], object);
  }
  next_.isOfList = textOf(predicate) == rdf::kFirst || textOf(predicate) == rdf::kRest;
  graph_.clear();
  if (graph != nullptr) appendNode(graph_, graph);

  if (next_[2] == kTripleMark) return outer_.push_back(next_);
  for (; !outer_.empty(); outer_.pop_back()) {
    outer_.back()[2] = tripleTermOf(next_.data());
    next_ = outer_.back();
  }
  if (depth_ > 0 && !isMark(next_[1]) && std::exchange(levels_[depth_ - 1].isHolding, false))
    take(depth_ - 1, levels_[depth_ - 1].held);
  if ((flags & SERD_ANON_O_BEGIN) == 0) return take(depth_, next_);
  std::swap(levels_[depth_].held, next_);
  levels_[depth_].isHolding = true;
  if (++depth_ == levels_.size()) levels_.emplace_back();
}

void StatementBuilder::endNode(const SerdNode* /*node*/) {
  // The brackets of a subject open no level.
  if (depth_ > 0) --depth_;
}

void StatementBuilder::take(size_t depth, Triple& triple) {
  Level& level = levels_[depth];
  if (isMark(triple[1])) return takePart(depth, triple);
  if (triple[0] == level.node) triple[0] = level.reifier;
  queue_.add(triple[0], triple[1], triple[2], graph_);
  if (!triple.isOfList) level.last.swap(triple);
}

void StatementBuilder::takePart(size_t depth, Triple& triple) {
  Level& level = levels_[depth];
  const std::string &node = triple[0], &mark = triple[1], &part = triple[2];
  std::string meaning = part;
  if (mark == kReifierMark) {
    reify(part, levels_[depth - 1].last.data());
  } else {
    level.parts.push_back(part);
    if (level.parts.size() < (mark == kTripleMark ? 3U : 4U)) return;
    if (mark == kTripleMark) meaning = tripleTermOf(level.parts.data());
    if (mark == kReifiedMark) reify(part, level.parts.data());
    level.parts.clear();
  }
  level.node = node;
  level.reifier = meaning;
  if (depth == 0) return;
  Level& around = levels_[depth - 1];
  around.isHolding = false;
  if (mark == kReifierMark) return;
  around.held[2] = std::move(meaning);
  take(depth - 1, around.held);
}

void StatementBuilder::reify(const std::string& reifier, const std::string* parts) {
  static const Term kReifies = Term::iri(rdf::kReifies);
  queue_.add(reifier, kReifies.text(), tripleTermOf(parts), graph_);
}

/// serd's own resolution would keep `.` and `..` segments.
std::string StatementBuilder::resolved(const SerdNode* iri) const {
  return resolveIri(base_, textOf(iri).substr(1));
}

void StatementBuilder::appendNode(std::string& out, const SerdNode* node) const {
  const std::string_view text = textOf(node);
  // Those without the mark are serd's own: nodes for brackets, and IRIs such as rdf:first.
  const bool isMarked = text.starts_with(kNameMark);
  const std::string_view name = text.substr(isMarked ? 1 : 0);
  if (node->type == SERD_BLANK) {
    isMarked ? queue_.appendLabelled(out, name) : queue_.appendAnonymous(out, name.substr(1));
    return;
  }
  if (!isMarked && name.size() == kTripleMark.size()) {
    out += name;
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

void StatementBuilder::appendLiteral(std::string& out, std::string_view lexical,
                                     const SerdNode* datatype, const SerdNode* language) const {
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

}  // namespace trivium::rt

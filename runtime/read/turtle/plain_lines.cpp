#include "runtime/read/turtle/plain_lines.h"

#include <algorithm>

#include "runtime/read/bytes/scan.h"
#include "runtime/terms/language_tag.h"
#include "support/iri.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

bool isCanonicalEscape(char c) { return c == '"' || c == '\\' || c == 'n' || c == 'r' || c == 't'; }

}  // namespace

size_t PlainLineReader::read(std::string_view text) {
  const char* end = text.data() + text.size();
  const char* done = text.data();
  for (at_ = done;; done = at_) {
    while (at_ != end && isLineEnd(*at_)) ++at_;
    if (at_ == end || !readStatement()) return done - text.data();
  }
}

bool PlainLineReader::readStatement() {
  const std::string_view subject = node(subject_);
  if (subject.empty()) return false;
  skipSpaces();
  const std::string_view predicate = iri();
  if (predicate.empty()) return false;
  skipSpaces();
  const std::string_view object =
      at_[0] == '<' && at_[1] == '<' ? tripleTerm() : plainObject(object_);
  if (object.empty()) return false;
  skipSpaces();
  std::string_view graph;
  if (allowsGraphs_ && *at_ != '.') {
    graph = node(graph_);
    if (graph.empty()) return false;
    skipSpaces();
  }
  if (*at_++ != '.') return false;
  skipSpaces();
  if (!isLineEnd(*at_)) return false;
  queue_.add(subject, predicate, object, graph);
  return true;
}

std::string_view PlainLineReader::plainObject(std::string& scratch) {
  return *at_ == '"' ? literal(scratch) : node(scratch);
}

std::string_view PlainLineReader::tripleTerm() {
  if (at_[2] != '(') return {};
  at_ += 3;
  std::array<std::string_view, 3> parts;
  for (size_t at = 0; at < parts.size(); ++at) {
    skipSpaces();
    parts[at] = at == 0 ? node(graph_) : at == 1 ? iri() : plainObject(object_);
    if (parts[at].empty()) return {};
  }
  skipSpaces();
  if (std::string_view(at_, 3) != ")>>") return {};
  at_ += 3;
  triple_.clear();
  appendTriple(triple_, TermView(parts[0]), TermView(parts[1]), TermView(parts[2]));
  return triple_;
}

std::string_view PlainLineReader::iri() {
  if (*at_ != '<') return {};
  const char* start = at_;
  at_ = skipIriCharacters(start + 1);
  const std::string_view text(start, ++at_);
  const bool absolute = text.starts_with("<http:") || isAbsoluteIri(text.substr(1));
  return text.back() == '>' && absolute ? text : std::string_view();
}

std::string_view PlainLineReader::node(std::string& scratch) {
  if (at_[0] != '_' || at_[1] != ':') return iri();
  const char* start = at_ += 2;
  while (isAsciiNameCharacter(*at_)) ++at_;
  if (at_ == start || *start == '-' || (*at_ != ' ' && *at_ != '\t')) return {};
  scratch.clear();
  queue_.appendLabelled(scratch, {start, at_});
  return scratch;
}

std::string_view PlainLineReader::literal(std::string& scratch) {
  const char* start = at_;
  at_ = skipStringCharacters(start + 1, '"');
  while (*at_ == '\\' && isCanonicalEscape(at_[1])) at_ = skipStringCharacters(at_ + 2, '"');
  if (*at_ != '"') return {};
  const std::string_view quoted(start, ++at_);

  if (*at_ == '@') {
    const char* tagStart = at_ + 1;
    at_ = skipTagCharacters(tagStart);
    const std::string_view tag(tagStart, at_);
    if (!isLanguageSuffix(tag) || !hasShortSubtags(tag)) return {};
    if (std::ranges::none_of(tag, [](char c) { return c >= 'A' && c <= 'Z'; })) return {start, at_};
    return scratch.assign(quoted).append("@").append(asciiLower(tag));
  }
  if (at_[0] != '^' || at_[1] != '^') return quoted;
  at_ += 2;
  const std::string_view datatype = iri();
  if (datatype.empty() || datatype.ends_with("angString>")) return {};
  const bool isString = datatype.substr(1, datatype.size() - 2) == xsd::kString;
  return isString ? quoted : std::string_view(start, at_);
}

void PlainLineReader::skipSpaces() {
  while (*at_ == ' ' || *at_ == '\t') ++at_;
}

}  // namespace trivium::rt

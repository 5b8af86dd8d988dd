#include "runtime/read/turtle/serd_input.h"

#include "support/vocabulary.h"

namespace trivium::rt {

bool SerdInput::startPart() {
  tokensInPart_ = 0;
  return last_ != TokenKind::End;
}

bool SerdInput::isPartComplete() const {
  constexpr size_t kTokensPerPart = 10'000;
  return last_ == TokenKind::End ||
         (isLineBased(syntax_) && tokensInPart_ >= kTokensPerPart && check_.isBetweenStatements());
}

size_t SerdInput::read(std::span<char> page) {
  if (settled_ - served_ < page.size()) {
    pending_.erase(0, served_);
    settled_ -= served_;
    served_ = 0;
  }
  while (settled_ - served_ < page.size() && !isPartComplete()) {
    if (plainLines_ != nullptr && check_.isBetweenStatements()) {
      lexer_.skip(plainLines_->read(window_.wellFormedLines(lexer_.rest())));
    }
    takeToken();
    if (window_.skipped() == nullptr || check_.isAtStatementStart()) settled_ = pending_.size();
  }
  const size_t count =
      pending_.copy(page.data(), std::min(page.size(), settled_ - served_), served_);
  served_ += count;
  return count;
}

void SerdInput::takeToken() {
  bool isAtEnd = false;
  try {
    const Token token = lexer_.next();
    isAtEnd = token.kind == TokenKind::End;
    const SyntaxCheck::Next place = check_.next();
    const bool wasQuoted = check_.isInQuotedTriple();
    check_.take(token);
    if (!check_.tookVersion() && !appendMarks(token, place, wasQuoted)) append(token);
    last_ = token.kind;
    ++tokensInPart_;
  } catch (const SyntaxError& error) {
    if (window_.skipped() == nullptr) throw;
    skipStatement(error, isAtEnd);
  }
}

void SerdInput::skipStatement(const SyntaxError& error, bool isAtEnd) {
  window_.skipped()->add(error.diagnostic());
  pending_.resize(settled_);
  const StatementPlace place = check_.abandonStatement();
  last_ = isAtEnd ? TokenKind::End : TokenKind::Sign;
  if (!isAtEnd) return skipRestOfStatement(lexer_, syntax_, place);
  if (place == StatementPlace::InGraph) pending_ += " }";
}

bool SerdInput::appendMarks(const Token& token, SyntaxCheck::Next place, bool wasQuoted) {
  using enum TokenKind;
  using Next = SyntaxCheck::Next;
  const auto write = [&](auto... parts) {
    (pending_.append(parts), ...);
    return true;
  };
  if (isLineBased(syntax_))
    return token.kind == TripleStart ? write(" <", kTripleMark, "> .\n") : token.kind == TripleEnd;

  const bool namesReifier =
      token.kind == Iri || token.kind == PrefixedName || token.kind == Label || token.is('[');
  const bool followsReifier =
      place == Next::AfterReifier || (place == Next::Reifier && !namesReifier);
  if (followsReifier && place == Next::Reifier) write(" []");
  if (followsReifier && token.kind == AnnotationStart) return write(" ;");
  if (followsReifier) write(" ]");
  if (place == Next::QuotedPredicate || place == Next::QuotedObject) write(" ,");
  switch (token.kind) {
    case TripleStart: return write(" [ <", kTripleMark, ">");
    case ReifiedStart: return write(" [ <", kReifiedMark, ">");
    case ReifiedEnd: return followsReifier || write(" , [] ]");
    case AnnotationStart: return write(" , [ <", kReifierMark, "> [] ;");
    case TripleEnd:
    case AnnotationEnd: return write(" ]");
    case Word: return place == Next::QuotedPredicate && write(" <", rdf::kType, ">");
    default: return token.is('~') && (wasQuoted ? write(" ,") : write(" , [ <", kReifierMark, ">"));
  }
}

void SerdInput::append(const Token& token) {
  using enum TokenKind;
  const std::string_view text = token.text;
  const bool continuesLiteral =
      last_ == Carets || (last_ == String && (token.kind == AtWord || token.kind == Carets));
  if (!continuesLiteral) pending_ += ' ';
  switch (token.kind) {
    case Iri: appendIriToken(text); break;
    case PrefixedName: pending_.append(1, kNameMark).append(text); break;
    case Label: pending_.append("_:").append(1, kNameMark).append(text.substr(2)); break;
    default:
      if (text.starts_with(R"(""")") || text.starts_with("'''")) {
        appendLongString(text.substr(3, text.size() - 6));
      } else {
        pending_ += text;
      }
  }
}

void SerdInput::appendIriToken(std::string_view token) {
  pending_.append("<").append(1, kNameMark);
  if (token.find('\\') == std::string_view::npos) {
    pending_ += token.substr(1);
    return;
  }
  // serd is to give back the canonical text, so the backslashes of that are escaped in turn.
  const Term iri = Term::iri(decodeIri(token));
  for (const char c : std::string_view(iri.text()).substr(1)) {
    pending_ += c;
    if (c == '\\') pending_ += "u005C";
  }
}

void SerdInput::appendLongString(std::string_view content) {
  pending_ += '"';
  for (size_t at = 0; at < content.size(); ++at) {
    switch (content[at]) {
      case '\\': pending_ += content.substr(at++, 2); break;
      case '"': pending_ += "\\\""; break;
      case '\n': pending_ += "\\n"; break;
      case '\r': pending_ += "\\r"; break;
      default: pending_ += content[at];
    }
  }
  pending_ += '"';
}

}  // namespace trivium::rt

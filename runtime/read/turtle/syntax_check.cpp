#include "runtime/read/turtle/syntax_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/terms/language_tag.h"
#include "support/iri.h"
#include "support/text.h"

namespace trivium::rt {
namespace {

using enum TokenKind;

bool isKeyword(const Token& token, std::string_view lowerCase) {
  return token.kind == Word && asciiLower(token.text) == lowerCase;
}

bool isTurtleString(const Token& token) {
  return token.kind == String && (token.text.front() == '\'' || token.text.starts_with(R"(""")"));
}

bool isTypographicQuote(const Token& token) {
  return token.kind == Sign && std::string_view("“”„‘’«»").find(token.text) != std::string::npos;
}

std::string describe(const Token& token) {
  constexpr size_t kShownCharacters = 40;
  if (token.kind == End) return "the end of the file";
  if (token.kind == LineEnd) return "the end of the line";
  if (token.text == "\u00A0") return "a no-break space";
  if (isTypographicQuote(token)) return fmt::format("the typographic quote `{}`", token.text);
  size_t end = 0;
  const char32_t first = nextCodePoint(token.text, end);
  if (token.kind == Sign &&
      (displayWidth(token.text) == 0 || printable(token.text) != token.text)) {
    return fmt::format("the invisible character U+{:04X}", static_cast<uint32_t>(first));
  }
  for (size_t shown = 1; shown < kShownCharacters && end < token.text.size(); ++shown) {
    nextCodePoint(token.text, end);
  }
  return fmt::format("`{}{}`", token.text.substr(0, end), end < token.text.size() ? "…" : "");
}

/// The likely cause of a token that does not fit, if there is one.
std::string helpFor(const Token& token, Syntax syntax, bool afterObject) {
  const auto readAs = [](std::string_view name, std::string_view ending) {
    return fmt::format("if the file is {0}, end its name in `.{1}` or pass `--data-format {1}`",
                       name, ending);
  };
  if (token.kind == End) return "if the file is cut off, fetch it again";
  if (token.text == "\u00A0") return "replace it with a plain space";
  if (isTypographicQuote(token)) return "replace it with a plain `\"`";
  if (syntax != Syntax::TriG && (token.is('{') || isKeyword(token, "graph"))) {
    return readAs("TriG", "trig");
  }
  if (syntax == Syntax::NTriples && afterObject && (token.kind == Iri || token.kind == Label)) {
    return readAs("N-Quads", "nq");
  }
  if (!isLineBased(syntax)) {
    if (token.kind == Word && !afterObject) return "a string needs quotes, and an IRI `<` and `>`";
    return token.is('/') ? "write `/` in a prefixed name as `\\/`" : "";
  }
  const bool isTurtle = token.kind == PrefixedName || token.kind == Number || token.text == "a" ||
                        token.text == "@prefix" || token.text == "@base" ||
                        isKeyword(token, "prefix") || isKeyword(token, "base") || token.is(';') ||
                        token.is(',') || token.is('[') || token.is('(') || isTurtleString(token);
  return isTurtle ? readAs("Turtle", "ttl") : "";
}

}  // namespace

void SyntaxCheck::take(const Token& token) {
  if (step(token)) return;
  lexer_.fail(token.text, fmt::format("expected {}, found {}", expected(), describe(token)),
              helpFor(token, syntax_, next_ == Next::AfterObject));
}

StatementPlace SyntaxCheck::abandonStatement() {
  const bool isInDirective = next_ == Next::PrefixName || next_ == Next::DirectiveIri;
  const bool isInGraph = !open_.empty() && open_.front().closer == '}';
  open_.resize(isInGraph ? 1 : 0);
  newPrefix_.clear();
  next_ = Next::Statement;
  if (isInDirective && !directiveNeedsDot_) return StatementPlace::BareDirective;
  return isInGraph ? StatementPlace::InGraph : StatementPlace::TopLevel;
}

bool SyntaxCheck::step(const Token& token) {
  switch (next_) {
    case Next::Statement: return takeStatementStart(token);
    case Next::PrefixName:
      if (token.kind != PrefixedName || token.text.find(':') + 1 != token.text.size()) return false;
      newPrefix_ = token.text;
      return moveTo(Next::DirectiveIri);
    case Next::DirectiveIri:
      return token.kind == Iri && (directiveNeedsDot_ ? moveTo(Next::Dot) : endDirective());
    case Next::Dot: return token.is('.') && endDirective();
    case Next::GraphName:
      if (token.is('[')) return moveTo(Next::EndOfEmptyGraphName);
      return isNode(token) && moveTo(Next::OpenBrace);
    case Next::EndOfEmptyGraphName: return token.is(']') && moveTo(Next::OpenBrace);
    case Next::OpenBrace: return token.is('{') && open(token, false);
    case Next::Predicate: return takePredicate(token);
    case Next::PredicateOrBrace: return token.is('{') ? open(token, false) : takePredicate(token);
    case Next::PredicateOrBracket: return token.is(']') ? close(true) : takePredicate(token);
    case Next::PredicateOrEnd: return takeEnd(token) || takePredicate(token);
    case Next::PredicateAfterSemicolon:
      return token.is(';') || takeEnd(token) || takePredicate(token);
    case Next::Object: return takeObject(token);
    case Next::LiteralSuffix:
      if (token.kind == Carets) return moveTo(Next::Datatype);
      if (token.kind != AtWord) return endObject() && step(token);
      if (!isLanguageTag(token.text.substr(1))) {
        lexer_.fail(token.text, fmt::format("{} is not a language tag", describe(token)),
                    "a tag looks like `@en` or `@pt-BR`");
      }
      return endObject();
    case Next::Datatype: return isIri(token) && endObject();
    case Next::AfterObject: return takeAfterObject(token);
  }
  return false;
}

bool SyntaxCheck::takeStatementStart(const Token& token) {
  if (token.kind == End || token.kind == LineEnd) return open_.empty();
  if (isNode(token)) return moveTo(mayOpenGraph() ? Next::PredicateOrBrace : Next::Predicate);
  if (isLineBased(syntax_)) return false;
  if (token.is('[') || token.is('(')) return open(token, true);
  if (!open_.empty()) return token.is('}') && close(false);
  if (mayOpenGraph() && token.is('{')) return open(token, false);
  if (mayOpenGraph() && isKeyword(token, "graph")) return moveTo(Next::GraphName);
  return takeDirectiveStart(token);
}

bool SyntaxCheck::takeDirectiveStart(const Token& token) {
  directiveNeedsDot_ = token.kind == AtWord;
  if (token.text == "@prefix" || isKeyword(token, "prefix")) return moveTo(Next::PrefixName);
  return (token.text == "@base" || isKeyword(token, "base")) && moveTo(Next::DirectiveIri);
}

bool SyntaxCheck::endDirective() {
  if (!newPrefix_.empty()) declare(std::exchange(newPrefix_, {}));
  return moveTo(Next::Statement);
}

bool SyntaxCheck::takePredicate(const Token& token) {
  return (isIri(token) || (token.text == "a" && !isLineBased(syntax_))) && moveTo(Next::Object);
}

bool SyntaxCheck::takeObject(const Token& token) {
  if (isNode(token)) return endObject();
  if (isLineBased(syntax_)) {
    return token.kind == String && !isTurtleString(token) && moveTo(Next::LiteralSuffix);
  }
  if (token.kind == String) return moveTo(Next::LiteralSuffix);
  if (token.kind == Number || token.text == "true" || token.text == "false") return endObject();
  if (token.is('[') || token.is('(')) return open(token, false);
  return closer() == ')' && token.is(')') && close(false);
}

bool SyntaxCheck::takeAfterObject(const Token& token) {
  if (takeEnd(token)) return true;
  if (isLineBased(syntax_)) return syntax_ == Syntax::NQuads && isNode(token) && moveTo(Next::Dot);
  if (token.is(',')) return moveTo(Next::Object);
  return token.is(';') && moveTo(Next::PredicateAfterSemicolon);
}

/// What ends a list of predicates and objects.
bool SyntaxCheck::takeEnd(const Token& token) {
  if (!open_.empty() && token.is(closer())) return close(false);
  return closer() != ']' && token.is('.') && moveTo(Next::Statement);
}

bool SyntaxCheck::open(const Token& token, bool isSubject) {
  if (open_.size() == kMaxNesting) {
    lexer_.fail(token.text, fmt::format("brackets are nested more than {} deep", kMaxNesting),
                "this limit is fixed; give the inner nodes labels, such as `_:n1`", Failure::Limit);
  }
  open_.push_back({token.is('{') ? '}' : token.is('[') ? ']' : ')', isSubject});
  if (token.is('{')) return moveTo(Next::Statement);
  return moveTo(token.is('[') ? Next::PredicateOrBracket : Next::Object);
}

bool SyntaxCheck::close(bool wasEmpty) {
  const Open closed = open_.back();
  open_.pop_back();
  if (closed.closer == '}') return moveTo(Next::Statement);
  if (!closed.isSubject) return endObject();
  if (closed.closer == ')') return moveTo(Next::Predicate);
  if (!wasEmpty) return moveTo(Next::PredicateOrEnd);
  return moveTo(mayOpenGraph() ? Next::PredicateOrBrace : Next::Predicate);
}

bool SyntaxCheck::endObject() { return moveTo(closer() == ')' ? Next::Object : Next::AfterObject); }

/// Throws for an IRI that stands in the right place but means nothing.
bool SyntaxCheck::isIri(const Token& token) const {
  if (isLineBased(syntax_)) {
    if (token.kind == Iri && !isAbsoluteIri(token.text.substr(1)) &&
        !isAbsoluteIri(decodeIri(token.text))) {
      lexer_.fail(token.text, fmt::format("the IRI {} is relative", describe(token)),
                  "start it with a scheme such as `http:`, or pass `--data-format ttl`");
    }
    return token.kind == Iri;
  }
  if (token.kind != PrefixedName) return token.kind == Iri;
  const std::string_view prefix = token.text.substr(0, token.text.find(':') + 1);
  if (prefixes_.contains(prefix)) return true;
  const auto near = nearMiss(prefix, {prefixes_.begin(), prefixes_.end()});
  lexer_.fail(prefix, fmt::format("prefix `{}` is not declared", prefix),
              near ? fmt::format("did you mean `{}`?", *near)
                   : fmt::format("declare it first: `@prefix {} <IRI> .`", prefix));
}

std::string SyntaxCheck::expected() const {
  const std::string_view end = closer() == ']' ? "`]`" : closer() == '}' ? "`.` or `}`" : "`.`";
  switch (next_) {
    case Next::Statement:
      if (isLineBased(syntax_)) return "a subject (an IRI or a blank node)";
      return open_.empty() ? "a subject or a directive" : "a subject or `}`";
    case Next::PrefixName: return "a prefix with its colon, such as `ex:`";
    case Next::DirectiveIri: return "an IRI in `<` and `>`";
    case Next::Dot: return "`.`";
    case Next::GraphName: return "the name of a graph";
    case Next::EndOfEmptyGraphName: return "`]`";
    case Next::OpenBrace: return "`{`";
    case Next::Predicate: return "a predicate (an IRI)";
    case Next::PredicateOrBrace: return "a predicate or `{`";
    case Next::PredicateOrBracket:
    case Next::PredicateOrEnd:
    case Next::PredicateAfterSemicolon: return fmt::format("a predicate or {}", end);
    case Next::LiteralSuffix:
    case Next::Object:
      return closer() == ')' ? "a list item or `)`"
                             : "an object (an IRI, a blank node or a literal)";
    case Next::Datatype: return "a datatype (an IRI)";
    case Next::AfterObject:
      if (syntax_ == Syntax::NTriples) return "`.` after the object";
      if (syntax_ == Syntax::NQuads) return "a graph or `.` after the object";
      return fmt::format("`,`, `;`{} {} after the object", closer() == '}' ? "," : " or", end);
  }
  return {};
}

}  // namespace trivium::rt

#include "runtime/read/turtle/syntax_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/terms/language_tag.h"
#include "support/iri.h"
#include "support/term_text.h"
#include "support/text.h"
#include "support/vocabulary.h"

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
                        token.is(',') || token.is('[') || token.is('(') || isTurtleString(token) ||
                        token.kind == AnnotationStart || token.is('~');
  if (token.kind == ReifiedStart)
    return "write a triple term as `<<( … )>>`; " + readAs("Turtle", "ttl");
  return isTurtle ? readAs("Turtle", "ttl") : "";
}

}  // namespace

void SyntaxCheck::take(const Token& token) {
  tookVersion_ &= next_ != Next::Statement;
  if (step(token)) return;
  lexer_.fail(token.text, fmt::format("expected {}, found {}", expected(), describe(token)),
              helpFor(token, syntax_, next_ == Next::AfterObject));
}

StatementPlace SyntaxCheck::abandonStatement() {
  const bool isInDirective = next_ >= Next::PrefixName && next_ <= Next::Version;
  const bool isInGraph = !open_.empty() && open_.front().closer == Closer::Brace;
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
    case Next::Version: return takeVersion(token);
    case Next::Dot: return token.is('.') && endDirective();
    case Next::GraphName:
      if (token.is('[')) return moveTo(Next::EndOfEmptyGraphName);
      return isNode(token) && moveTo(Next::OpenBrace);
    case Next::EndOfEmptyGraphName: return token.is(']') && moveTo(Next::OpenBrace);
    case Next::OpenBrace: return token.is('{') && open(token);
    case Next::Predicate: return takePredicate(token);
    case Next::PredicateOrBrace: return token.is('{') ? open(token) : takePredicate(token);
    case Next::PredicateOrBracket: return token.is(']') ? close(true) : takePredicate(token);
    case Next::PredicateOrEnd: return takeEnd(token) || takePredicate(token);
    case Next::PredicateAfterSemicolon:
      return token.is(';') || takeEnd(token) || takePredicate(token);
    case Next::Object: return takeObject(token);
    case Next::LiteralSuffix: return takeLiteralSuffix(token);
    case Next::Datatype: return takeDatatype(token);
    case Next::AfterObject: return takeAfterObject(token);
    case Next::QuotedSubject: return takeQuotedNode(token);
    case Next::QuotedPredicate: return isPredicate(token) && moveTo(Next::QuotedObject);
    case Next::QuotedObject:
      if (token.kind == TripleStart) return open(token);
      return takeQuotedNode(token) || (token.kind != Sign && takeObject(token));
    case Next::AfterQuotedObject:
      return closer() == Closer::Reified && token.is('~') ? moveTo(Next::Reifier)
                                                          : takeQuotedEnd(token);
    case Next::EndOfEmptyNode: return token.is(']') && endPart(placeOfEmptyNode_);
    case Next::Reifier: return takeReifier(token);
    case Next::AfterReifier:
      return isInQuotedTriple() ? takeQuotedEnd(token) : takeAfterObject(token);
  }
  return false;
}

bool SyntaxCheck::takeStatementStart(const Token& token) {
  if (token.kind == End || token.kind == LineEnd) return open_.empty();
  if (isNode(token)) return moveTo(mayOpenGraph() ? Next::PredicateOrBrace : Next::Predicate);
  if (isLineBased(syntax_)) return token.text == "VERSION" && takeDirectiveStart(token);
  if (token.is('[') || token.is('(') || token.kind == ReifiedStart) return open(token);
  if (!open_.empty()) return token.is('}') && close(false);
  if (mayOpenGraph() && token.is('{')) return open(token);
  if (mayOpenGraph() && isKeyword(token, "graph")) return moveTo(Next::GraphName);
  return takeDirectiveStart(token);
}

bool SyntaxCheck::takeDirectiveStart(const Token& token) {
  directiveNeedsDot_ = token.kind == AtWord;
  if (token.text == "@prefix" || isKeyword(token, "prefix")) return moveTo(Next::PrefixName);
  tookVersion_ = token.text == "@version" || isKeyword(token, "version");
  if (tookVersion_) return moveTo(Next::Version);
  return (token.text == "@base" || isKeyword(token, "base")) && moveTo(Next::DirectiveIri);
}

bool SyntaxCheck::takeVersion(const Token& token) {
  if (token.kind != String || token.text.starts_with(std::string(3, token.text.front())))
    return false;
  isVersion12 = token.text.substr(1).starts_with("1.2");
  return directiveNeedsDot_ ? moveTo(Next::Dot) : endDirective();
}

bool SyntaxCheck::endDirective() {
  if (!newPrefix_.empty()) declare(std::exchange(newPrefix_, {}));
  return moveTo(Next::Statement);
}

bool SyntaxCheck::isPredicate(const Token& token) const {
  return isIri(token) || (token.text == "a" && !isLineBased(syntax_));
}

bool SyntaxCheck::takePredicate(const Token& token) {
  return isPredicate(token) && moveTo(Next::Object);
}

bool SyntaxCheck::takeObject(const Token& token) {
  if (isNode(token)) return endObject();
  if (token.kind == TripleStart) return open(token);
  if (isLineBased(syntax_)) {
    return token.kind == String && !isTurtleString(token) && moveTo(Next::LiteralSuffix);
  }
  if (token.kind == String) return moveTo(Next::LiteralSuffix);
  if (token.kind == Number || token.text == "true" || token.text == "false") return endObject();
  if (token.is('[') || token.is('(') || (token.kind == ReifiedStart && !isInQuotedTriple()))
    return open(token);
  return closer() == Closer::List && token.is(')') && close(false);
}

bool SyntaxCheck::takeLiteralSuffix(const Token& token) {
  if (token.kind == Carets) return moveTo(Next::Datatype);
  if (token.kind != AtWord) return endObject() && step(token);
  if (!isLanguageSuffix(token.text.substr(1)) ||
      (isVersion12 && !hasShortSubtags(token.text.substr(1)))) {
    lexer_.fail(token.text, fmt::format("{} is not a language tag", describe(token)),
                "a tag looks like `@en`, `@pt-BR` or `@ar--rtl`");
  }
  return endObject();
}

bool SyntaxCheck::takeDatatype(const Token& token) {
  const auto names = [&](std::string_view iri) {
    const std::string_view local = iri.substr(rdf::kNamespace.size());
    return token.text == fmt::format("<{}>", iri) || token.text == fmt::format("rdf:{}", local);
  };
  if (isVersion12 && token.text.find("angString") != std::string_view::npos &&
      (names(rdf::kLangString) || names(rdf::kDirLangString))) {
    lexer_.fail(token.text, "in RDF 1.2 a literal cannot name this datatype",
                "give it a language tag instead");
  }
  return isIri(token) && endObject();
}

bool SyntaxCheck::takeAfterObject(const Token& token) {
  if (takeEnd(token)) return true;
  if (isLineBased(syntax_)) return syntax_ == Syntax::NQuads && isNode(token) && moveTo(Next::Dot);
  if (token.is(',')) return moveTo(Next::Object);
  if (token.is('~')) return moveTo(Next::Reifier);
  if (token.kind == AnnotationStart) return open(token);
  return token.is(';') && moveTo(Next::PredicateAfterSemicolon);
}

bool SyntaxCheck::takeQuotedNode(const Token& token) {
  if (isNode(token)) return endPart(next_);
  if (isLineBased(syntax_)) return false;
  if (token.kind == ReifiedStart && next_ != Next::Reifier)
    return closer() == Closer::Reified && open(token);
  if (!token.is('[')) return false;
  placeOfEmptyNode_ = next_;
  return moveTo(Next::EndOfEmptyNode);
}

bool SyntaxCheck::takeReifier(const Token& token) {
  return takeQuotedNode(token) || (moveTo(Next::AfterReifier) && step(token));
}

bool SyntaxCheck::takeQuotedEnd(const Token& token) {
  return token.kind == (closer() == Closer::Triple ? TripleEnd : ReifiedEnd) && close(false);
}

/// What ends a list of predicates and objects.
bool SyntaxCheck::takeEnd(const Token& token) {
  if (closer() == Closer::Annotation) return token.kind == AnnotationEnd && close(false);
  if (!open_.empty() && token.is(static_cast<char>(closer()))) return close(false);
  return closer() != Closer::Bracket && token.is('.') && moveTo(Next::Statement);
}

bool SyntaxCheck::open(const Token& token) {
  if (open_.size() == kMaxNesting) {
    lexer_.fail(token.text, fmt::format("brackets are nested more than {} deep", kMaxNesting),
                "this limit is fixed; give the inner nodes labels, such as `_:n1`", Failure::Limit);
  }
  const auto openWith = [&](Closer closer, Next first) {
    open_.push_back({closer, next_});
    return moveTo(first);
  };
  if (token.kind == TripleStart) {
    if (std::cmp_equal(std::ranges::count(open_, Closer::Triple, &Open::closer),
                       kDeepestTripleTerm)) {
      lexer_.fail(token.text,
                  fmt::format("triple terms are nested more than {} deep", kDeepestTripleTerm),
                  "this limit is fixed; refer to the inner triple by a reifier", Failure::Limit);
    }
    return openWith(Closer::Triple, Next::QuotedSubject);
  }
  if (token.kind == ReifiedStart) return openWith(Closer::Reified, Next::QuotedSubject);
  if (token.kind == AnnotationStart) return openWith(Closer::Annotation, Next::Predicate);
  if (token.is('{')) return openWith(Closer::Brace, Next::Statement);
  return token.is('[') ? openWith(Closer::Bracket, Next::PredicateOrBracket)
                       : openWith(Closer::List, Next::Object);
}

bool SyntaxCheck::close(bool wasEmpty) {
  const Open closed = open_.back();
  open_.pop_back();
  if (closed.closer == Closer::Brace) return moveTo(Next::Statement);
  if (closed.place == Next::QuotedSubject) return endPart(closed.place);
  if (closed.place != Next::Statement) return endObject();
  if (closed.closer == Closer::List) return moveTo(Next::Predicate);
  if (!wasEmpty) return moveTo(Next::PredicateOrEnd);
  return moveTo(mayOpenGraph() ? Next::PredicateOrBrace : Next::Predicate);
}

bool SyntaxCheck::endObject() {
  if (isInQuotedTriple()) return moveTo(Next::AfterQuotedObject);
  return moveTo(closer() == Closer::List ? Next::Object : Next::AfterObject);
}

bool SyntaxCheck::endPart(Next place) {
  if (place == Next::Reifier) return moveTo(Next::AfterReifier);
  return moveTo(place == Next::QuotedSubject ? Next::QuotedPredicate : Next::AfterQuotedObject);
}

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
  const std::string_view end = closer() == Closer::Bracket      ? "`]`"
                               : closer() == Closer::Brace      ? "`.` or `}`"
                               : closer() == Closer::Annotation ? "`|}`"
                                                                : "`.`";
  const std::string_view quotedEnd = closer() == Closer::Triple ? "`)>>`" : "`>>`";
  switch (next_) {
    case Next::Statement:
      if (isLineBased(syntax_)) return "a subject (an IRI or a blank node)";
      return open_.empty() ? "a subject or a directive" : "a subject or `}`";
    case Next::PrefixName: return "a prefix with its colon, such as `ex:`";
    case Next::DirectiveIri: return "an IRI in `<` and `>`";
    case Next::Version: return "a version in quotes, such as `\"1.2\"`";
    case Next::Dot: return "`.`";
    case Next::GraphName: return "the name of a graph";
    case Next::EndOfEmptyNode:
    case Next::EndOfEmptyGraphName: return "`]`";
    case Next::QuotedSubject: return "a subject (an IRI or a blank node)";
    case Next::AfterQuotedObject: return std::string(quotedEnd);
    case Next::OpenBrace: return "`{`";
    case Next::QuotedPredicate:
    case Next::Predicate: return "a predicate (an IRI)";
    case Next::PredicateOrBrace: return "a predicate or `{`";
    case Next::PredicateOrBracket:
    case Next::PredicateOrEnd:
    case Next::PredicateAfterSemicolon: return fmt::format("a predicate or {}", end);
    case Next::LiteralSuffix:
    case Next::QuotedObject:
    case Next::Object:
      return closer() == Closer::List ? "a list item or `)`"
                                      : "an object (an IRI, a blank node or a literal)";
    case Next::Datatype: return "a datatype (an IRI)";
    case Next::Reifier:
    case Next::AfterReifier:
    case Next::AfterObject:
      if (isInQuotedTriple()) return std::string(quotedEnd);
      if (syntax_ == Syntax::NTriples) return "`.` after the object";
      if (syntax_ == Syntax::NQuads) return "a graph or `.` after the object";
      return fmt::format("`,`, `;`{} {} after the object", closer() == Closer::Brace ? "," : " or",
                         end);
  }
  return {};
}

}  // namespace trivium::rt

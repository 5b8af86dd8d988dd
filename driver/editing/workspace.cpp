#include "trivium/editing/workspace.h"

#include <fmt/core.h>

#include <algorithm>

#include "driver/database/database_state.h"
#include "driver/query/translate.h"
#include "frontend/common/names.h"
#include "frontend/trial/relations.h"
#include "support/iri.h"
#include "support/text.h"

namespace trivium {
namespace {

using Kind = Token::Kind;

struct Declaration {
  /// Absent for a base.
  std::optional<std::string> prefix;
  std::string_view iri;
  size_t tokens;
};

/// `PREFIX ex: <…>`, `@prefix ex : <…> .` or `BASE <…>`, if the tokens start with one.
std::optional<Declaration> declarationAt(std::span<const Token> tokens) {
  const auto at = [&](size_t place) { return place < tokens.size() ? tokens[place] : Token{}; };
  if (at(0).kind != Kind::Word) return std::nullopt;
  const std::string keyword = asciiLower(at(0).text);
  size_t next = 1;
  std::optional<std::string> prefix;
  if (keyword == "prefix" || keyword == "@prefix") {
    prefix = at(next).kind == Kind::Word ? at(next++).text : "";
    *prefix += at(next++).text;
    if (!prefix->ends_with(':') || std::ranges::count(*prefix, ':') > 1) return std::nullopt;
    prefix->pop_back();
  } else if (keyword != "base") {
    return std::nullopt;
  }
  if (at(next).kind != Kind::Iri) return std::nullopt;
  return Declaration{prefix, at(next).text, next + (at(next + 1).is(".") ? 2 : 1)};
}

/// Nothing for a malformed IRI, which the front end will report in its place.
std::optional<std::string> resolved(std::string_view iri, const std::string& base) {
  try {
    return frontend::parseTerm({"", std::string(iri)}, {.baseIri = base}).view().content();
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool mentions(std::span<const Token> tokens, std::string_view variable) {
  return std::ranges::any_of(tokens, [&](const Token& token) {
    return token.kind == Kind::Variable && token.text.substr(1) == variable;
  });
}

frontend::Kept keptIn(const Database* data, const std::string& name) {
  return data ? keptRelationsOf(*DatabaseState::of(*data)->current())(name) : frontend::Kept::No;
}

}  // namespace

Workspace::Workspace(QueryOptions options) : options_(std::move(options)) {
  options_.relations = std::make_shared<frontend::trial::Relations>();
}

Workspace::Step Workspace::begin(const Source& statement, const Prefixes& ofData) {
  return begin(statement, options_, false, ofData, nullptr);
}

Workspace::Step Workspace::begin(const Source& statement, const Database& data) {
  return begin(statement, options_, false, data.prefixes(), &data);
}

Workspace::Step Workspace::beginFile(const Source& file, const Prefixes& ofData) {
  return begin(file, optionsFor(file), true, ofData, nullptr);
}

Workspace::Step Workspace::beginFile(const Source& file, const Database& data) {
  return begin(file, optionsFor(file), true, data.prefixes(), &data);
}

QueryOptions Workspace::optionsFor(const Source& file) const {
  QueryOptions options = options_;
  options.language = languageOfFile(file.name);
  options.baseIri = fileIri(file.name);
  options.isFromFile = true;
  return options;
}

Workspace::Step Workspace::begin(const Source& source, QueryOptions options, bool isFile,
                                 const Prefixes& ofData, const Database* data) {
  const Dialect& dialect = dialectOf(source.text, options.language);
  const std::vector<Token> tokens = tokensOf(source.text, dialect);
  options.language = dialect.language;
  std::erase_if(options.parameters,
                [&](const auto& parameter) { return !mentions(tokens, parameter.first); });
  Step step{source, std::move(options)};

  std::string base = step.options.baseIri;
  const size_t declaring = declare(tokens, base);
  if (!isFile) {
    options_.baseIri = std::move(base);
    if (declaring == tokens.size()) return {};
    if (auto selection = tokens.size() == 1 ? selectionOf(tokens[0].text, data) : std::nullopt) {
      step.query->text = std::move(*selection);
      step.options.language = Language::Trial;
      return step;
    }
  }
  if (dialect.language != Language::Trial) return step;

  frontend::Options known = frontEndOptions(step.options, ofData);
  known.keptRelation = [&](const std::string& name) { return keptIn(data, name); };
  frontend::trial::Sequel sequel = frontend::trial::bind(source, known);
  if (data && !sequel.stored.empty()) {
    step.update = source;
    sequel.warnings.clear();
    for (const auto& [name, standsForIt] : sequel.stored) {
      if (standsForIt) sequel.relations.byName.erase(name);
    }
  }
  step.relations = std::make_shared<frontend::trial::Relations>(std::move(sequel.relations));
  if (!isFile && !sequel.asksForResult) {
    step.query.reset();
    step.warnings = std::move(sequel.warnings);
  }
  return step;
}

void Workspace::commit(const Step& step) {
  if (step.relations) options_.relations = step.relations;
}

bool Workspace::declare(std::string_view text) {
  const std::vector<Token> tokens = tokensOf(text, dialects().front());
  const std::optional<Declaration> declaration = declarationAt(tokens);
  return declaration && declaration->tokens == tokens.size() &&
         declare(tokens, options_.baseIri) > 0;
}

/// Returns how many of the tokens belong to declarations.
size_t Workspace::declare(std::span<const Token> tokens, std::string& base) {
  size_t declaring = 0;
  for (size_t at = 0; at < tokens.size();) {
    const std::optional<Declaration> declaration = declarationAt(tokens.subspan(at));
    const auto iri = declaration ? resolved(declaration->iri, base) : std::nullopt;
    if (!iri) {
      ++at;
      continue;
    }
    (declaration->prefix ? options_.prefixes[*declaration->prefix] : base) = *iri;
    at += declaration->tokens;
    declaring += declaration->tokens;
  }
  return declaring;
}

std::optional<std::string> Workspace::selectionOf(std::string_view relation,
                                                  const Database* data) const {
  const frontend::trial::Relations& relations = *options_.relations;
  const auto found = relations.byName.find(relation);
  const bool isBound = found != relations.byName.end() && found->second;
  const frontend::Kept kept = isBound ? frontend::Kept::No : keptIn(data, std::string(relation));
  if (!isBound && kept == frontend::Kept::No) return std::nullopt;
  const bool hasProvenance = isBound ? relations.definitions[*found->second].hasProvenance
                                     : kept == frontend::Kept::WithProvenance;
  return fmt::format("SELECT s, p, o {}FROM {}", hasProvenance ? "WITH r " : "", relation);
}

Prefixes Workspace::prefixes(const Prefixes& ofData) const {
  Prefixes all = options_.prefixes;
  for (const Prefixes* weaker : {&ofData, &frontend::builtInPrefixes()})
    all.insert(weaker->begin(), weaker->end());
  return all;
}

void Workspace::setParameter(const std::string& name, const Source& term, const Prefixes& ofData) {
  const frontend::Options known{options_.baseIri, prefixes(ofData)};
  options_.parameters[name] = frontend::parseTerm(term, known).text();
}

std::vector<std::string> Workspace::relationNames() const {
  std::vector<std::string> names;
  for (const auto& [name, relation] : options_.relations->byName) {
    if (relation) names.push_back(name);
  }
  return names;
}

}  // namespace trivium

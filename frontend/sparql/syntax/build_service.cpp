#include <fmt/core.h>

#include <algorithm>

#include "frontend/common/characters.h"
#include "frontend/sparql/syntax/api_syntax.h"
#include "frontend/sparql/syntax/builder.h"
#include "frontend/sparql/walker.h"
#include "frontend/sparql/wikidata/wikidata.h"
#include "support/text.h"
#include "support/url.h"

namespace trivium::frontend::sparql {
namespace {

template <class Context>
Context* as(antlr4::tree::ParseTree* tree) {
  return dynamic_cast<Context*>(tree);
}

}  // namespace

Element Builder::service(Parser::ElementContext* tree) {
  const Span span = spanOf(tree->getStart());
  const bool isSilent = tree->SILENT() != nullptr;
  if (auto* call = tree->apiCall()) return {apiService(call, isSilent), span};
  Parser::IriContext* name = tree->variableOrIri()->iri();
  if (name && !isRemote_) {
    const Span written = spanOf(name);
    const bool isNeededNow = !name->Iri() && wikidata::namesServices(prefixOf(text(name)));
    if (auto labels = wikidataService(
            isNeededNow ? names_.expandNow(nameAt(written), written) : iri(name), tree))
      return {std::move(*labels), span};
  }
  const bool wasRemote = std::exchange(isRemote_, true);
  Service remote{variableOrIri(tree->variableOrIri()), group(tree->group(0)), isSilent,
                 names_.options().services};
  isRemote_ = wasRemote;
  remote.call.pattern.emplace_back();
  spell(tree->group(0), remote.call);
  return {std::move(remote), span};
}

/// The endpoint knows neither our prefixes nor our parameters.
void Builder::spell(antlr4::tree::ParseTree* tree, EndpointCall& call) {
  const auto add = [&](std::string_view word) { call.pattern.back().append(word).append(" "); };
  const auto addTerm = [&](const Term& term) {
    if (!names_.isOpen(term) && term.text().find('\\') == std::string::npos)
      return add(term.text());
    call.terms.push_back(term);
    call.pattern.emplace_back(" ");
  };
  const auto parameterAt = [&](antlr4::ParserRuleContext* rule) -> std::optional<Term> {
    auto* token = rule->getToken(Parser::Variable, 0);
    return token && rule->children.size() == 1 ? variable(token).value : std::nullopt;
  };
  if (auto* table = as<Parser::TableReadContext>(tree))
    reporter_.fail(spanOf(table), "QVALUES cannot stand inside SERVICE",
                   "put it before the SERVICE");
  if (auto* function = as<Parser::BuiltInContext>(tree);
      function && asciiUpper(text(function->getStart())) == "BOUND") {
    const Span tested = spanOf(function->arguments()->expression(0));
    if (variable(unescapeName(reporter_, tested).substr(1), tested).value) return add("(true)");
  }
  if (auto* name = as<Parser::IriContext>(tree)) return addTerm(iri(name));
  if (auto* written = as<Parser::LiteralContext>(tree); written && written->String())
    return addTerm(literal(written));

  if (auto* rule = as<antlr4::ParserRuleContext>(tree)) {
    const std::optional<Term> value = parameterAt(rule);
    if (!value) {
      for (antlr4::tree::ParseTree* child : rule->children) spell(child, call);
    } else if (as<Parser::SelectedContext>(rule) || as<Parser::GroupKeyContext>(rule) ||
               as<Parser::SortKeyContext>(rule)) {
      reporter_.fail(spanOf(rule), "inside SERVICE, a parameter cannot be selected or be a key");
    } else {
      addTerm(*value);
    }
    return;
  }
  auto* token = as<antlr4::tree::TerminalNode>(tree);
  if (token->getSymbol()->getType() == Parser::Variable && variable(token).value)
    reporter_.fail(spanOf(token), "inside SERVICE, a parameter can only stand where a term can");
  add(text(token));
}

ApiService Builder::apiService(Parser::ApiCallContext* tree, bool isSilent) {
  ApiService service{isSilent, names_.options().services};
  service.call.url = urlTemplate(spanOf(tree->Template()), service.inputs);
  service.call.paths = parseNavigations(reporter_, spanOf(tree->Navigations()));
  VariableList taken;
  for (const Variable& input : service.inputs) taken.add(input);
  for (antlr4::tree::TerminalNode* token : tree->Variable()) {
    const Variable& output = service.outputs.emplace_back(variable(token));
    chain_.addLink(output.span);
    if (const Variable* earlier = taken.find(output.name)) {
      reporter_.fail(output.span, fmt::format("this SERVICE has `?{}` already", output.name),
                     "each output needs a variable of its own, which is not in the URL",
                     {earlier->span, "first used here"});
    }
    taken.add(output);
  }
  const size_t paths = service.call.paths.size(), outputs = service.outputs.size();
  if (paths != outputs) {
    reporter_.fail(spanOf(tree->Navigations()),
                   fmt::format("this SERVICE has {} navigation{}, but {} variable{}", paths,
                               paths == 1 ? "" : "s", outputs, outputs == 1 ? "" : "s"));
  }
  return service;
}

std::string Builder::urlTemplate(Span span, std::vector<Variable>& inputs) {
  const std::string_view written = reporter_.text(span);
  const size_t end = written.size() - 1;
  std::string reference;
  for (size_t at = 1; at < end;) {
    const size_t open = std::min(written.find_first_of("{}", at), end);
    reference += iriText({span.offset + at, open - at});
    if (open == end) break;
    const size_t close = written.find_first_of("{}", open + 1);
    const size_t name = open + (written[open + 1] == '?' ? 2 : 1);
    if (written[open] != '{' || close >= end || written[close] != '}' || name == close) {
      reporter_.fail({span.offset + open, 1}, "a placeholder in the URL of SERVICE is malformed",
                     "write it as `{?name}`");
    }
    const Span whole{span.offset + open, close + 1 - open};
    chain_.addLink(whole);
    inputs.push_back(variable(unescapeName(reporter_, {span.offset + name, close - name}), whole));
    reference += kPlaceholder;
    at = close + 1;
  }
  const std::string start = reference.substr(0, reference.find_first_of(":/?#") + 1);
  const bool fillsScheme = start.ends_with(':') && start.find(kPlaceholder) != std::string::npos;
  std::string url = names_.resolve(reference);
  if (fillsScheme || !originOf(url)) {
    reporter_.fail(span, "the URL of SERVICE must be http or https, with a fixed host and port",
                   "placeholders stand in the path or the query, and credentials in headers");
  }
  return url;
}

}  // namespace trivium::frontend::sparql

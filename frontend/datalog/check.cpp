#include "frontend/datalog/check.h"

#include <algorithm>

#include "frontend/datalog/declare/components.h"
#include "frontend/datalog/fact_to_prove.h"
#include "frontend/datalog/flatten/flatten.h"
#include "frontend/datalog/preprocess/preprocess.h"
#include "frontend/datalog/question.h"
#include "frontend/datalog/rules/dependencies.h"
#include "frontend/datalog/rules/resolve.h"
#include "frontend/datalog/rules/scoping.h"
#include "frontend/datalog/rules/unfold.h"
#include "frontend/datalog/strata.h"
#include "frontend/datalog/syntax/parse.h"
#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {
namespace {

/// Adds the facts to their relations, and returns the rules of each.
std::vector<std::vector<LooseRule>> checkClauses(const std::vector<Scope>& scopes,
                                                 Relations& relations, Types& types,
                                                 const Listing& listing, const Reporter& reporter,
                                                 bool isLegacy, std::optional<RelationId> answer) {
  std::vector<std::vector<LooseRule>> rules(relations.checked.size());
  Dependencies dependencies(relations);
  for (const Scope& scope : scopes) {
    const Context context{scope, relations, types, listing, reporter, isLegacy};
    for (const ast::Clause& clause : scope.content->clauses) {
      for (Draft& draft : unfold(clause, scope, relations, reporter)) {
        if (draft.head.relation == answer) {
          rules[*answer].push_back(resolveQuestion(clause, std::move(draft), context));
          continue;
        }
        scopeAggregates(draft, reporter);
        dependencies.add(draft);
        LooseRule loose = resolve(draft, inferTypes(draft, context), context);
        if (loose.rule.body.empty() && std::ranges::all_of(loose.rule.head, isConstant)) {
          relations.checked[draft.head.relation].facts.push_back(std::move(loose.rule.head));
        } else {
          rules[draft.head.relation].push_back(std::move(loose));
        }
      }
    }
  }
  dependencies.checkStratified(reporter);
  return rules;
}

std::vector<RelationId> shownRelations(const Program& program) {
  std::vector<RelationId> shown;
  for (RelationId id = 0; id < program.relations.size(); ++id) {
    const Relation& relation = program.relations[id];
    if (!relation.outputs.empty() || relation.printsSize) shown.push_back(id);
  }
  return shown;
}

Program checkPieces(const std::vector<Source>& pieces, const Options& options, bool isQuestion) {
  Listing listing;
  Program program{.warnings = preprocess(pieces, options, listing)};
  Reporter reporter(listing.whole(), &listing);
  ast::Program written = parse(reporter);
  std::optional<ast::Clause> toProve;
  if (options.endsInFactToProve) toProve = takeFactToProve(written, pieces.back(), listing);

  bool isLegacy = options.isLegacy;
  for (const auto& [key, value] : written.pragmas) {
    if (key.text == "fact-dir") program.factFolder = value.text;
    if (key.text == "output-dir") program.outputFolder = value.text;
    isLegacy |= key.text == "legacy";
  }

  const std::vector<Scope> scopes = instantiate(written.top, reporter);
  Types types(scopes, reporter);
  Relations relations = declareRelations(scopes, types, listing, reporter);
  const auto answer = isQuestion ? std::optional(answerIn(relations)) : std::nullopt;
  auto rules = checkClauses(scopes, relations, types, listing, reporter, isLegacy, answer);
  if (answer) showOnlyAnswer(rules[*answer], relations, reporter);
  std::vector<Term> row;
  if (toProve) row = rowOf(*toProve, {scopes.front(), relations, types, listing, reporter, true});
  relations.storesInline = toProve.has_value();
  flatten(std::move(rules), std::move(relations), reporter, program);
  if (toProve) program.factToProve = {relationOf(*toProve, program, reporter), std::move(row)};

  program.types = std::move(types.resolved);
  program.strata = strataFor(program, shownRelations(program));
  program.files = listing.files();
  std::ranges::copy(reporter.warnings(), std::back_inserter(program.warnings));
  return program;
}

}  // namespace

Program check(const std::vector<Source>& pieces, const Options& options) {
  return checkPieces(pieces, options, false);
}

Program checkQuestion(std::vector<Source> pieces, const Source& question, const Options& options) {
  std::ranges::move(piecesOfQuestion(question), std::back_inserter(pieces));
  return checkPieces(pieces, options, true);
}

}  // namespace trivium::frontend::datalog

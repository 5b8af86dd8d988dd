#include "frontend/datalog/question.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/datalog/rules/resolve.h"
#include "frontend/datalog/rules/scoping.h"
#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {
namespace {

constexpr std::string_view kAnswerName = "answer?";

/// The first mention of each variable outside aggregates.
void collectAsked(const ast::Term& term, std::vector<ast::Term>& asked) {
  if (term.form == ast::Term::Form::Aggregate) return;
  const auto isSame = [&](const ast::Term& known) { return known.name.text == term.name.text; };
  if (term.form == ast::Term::Form::Variable && std::ranges::none_of(asked, isSame))
    asked.push_back(term);
  for (const ast::Term& operand : term.operands) collectAsked(operand, asked);
}

void collectAsked(const ast::Formula& formula, std::vector<ast::Term>& asked) {
  for (const ast::Term& term : formula.terms) collectAsked(term, asked);
  for (const ast::Formula& part : formula.parts) collectAsked(part, asked);
}

TypeId typeInBody(const ast::Term& variable, const Draft& draft, const TermTypes& types,
                  const Reporter& reporter) {
  std::optional<TypeId> type;
  const auto consider = [&](const ast::Term& part) {
    if (part.form == variable.form && part.name.text == variable.name.text) type = types.at(&part);
  };
  for (const Goal& goal : draft.body) {
    for (const ast::Term& term : goal.terms) forEachPart(term, consider);
  }
  if (type) return *type;
  reporter.fail(variable.span,
                fmt::format("`{}` is not in every alternative of the question", variable.name.text),
                "write `_` for a value that is not asked for");
}

}  // namespace

std::vector<Source> piecesOfQuestion(const Source& question) {
  return {{question.name, fmt::format(".decl {0}()\n{0}() :-\n", kAnswerName)}, question};
}

RelationId answerIn(const Relations& relations) {
  return std::ranges::find(relations.checked, kAnswerName, &Relation::name) -
         relations.checked.begin();
}

LooseRule resolveQuestion(const ast::Clause& clause, Draft draft, const Context& context) {
  if (!clause.body) context.reporter.fail(clause.span, "this name is kept for questions");
  draft.span = clause.body->span;
  collectAsked(*clause.body, draft.head.terms);
  scopeAggregates(draft, context.reporter);
  std::vector<ast::Term> asked = std::exchange(draft.head.terms, {});
  TermTypes types = inferTypes(draft, context);
  draft.head.terms = std::move(asked);
  for (const ast::Term& variable : draft.head.terms)
    types[&variable] = typeInBody(variable, draft, types, context.reporter);
  return resolve(draft, types, context);
}

void showOnlyAnswer(const std::vector<LooseRule>& alternatives, Relations& relations,
                    const Reporter& reporter) {
  for (Relation& relation : relations.checked) {
    relation.outputs.clear();
    relation.printsSize = false;
  }
  Relation& answer = relations.checked[answerIn(relations)];
  answer.printsSize = true;
  for (const auto& [rule, variables] : alternatives) {
    for (size_t column = 0; column < rule.head.size(); ++column) {
      const auto& [name, type, span] = variables[asVariable(rule.head[column]).value()];
      if (column == answer.columns.size()) answer.columns.push_back({name, type});
      if (answer.columns[column].type != type)
        reporter.fail(span, fmt::format("`{}` has another type in each alternative", name));
    }
  }
}

}  // namespace trivium::frontend::datalog

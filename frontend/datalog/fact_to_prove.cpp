#include "frontend/datalog/fact_to_prove.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/datalog/rules/resolve.h"
#include "frontend/datalog/rules/unfold.h"
#include "frontend/datalog/traverse.h"

namespace trivium::frontend::datalog {
namespace {

constexpr const char* kHelpOnFacts =
    "write a relation with a constant for each column, such as `path(1, \"Bern\")`";

void requireConstant(const ast::Term& term, const Reporter& reporter) {
  using enum ast::Term::Form;
  forEachPart(term, [&](const ast::Term& part) {
    if (std::ranges::count(std::array{Variable, Wildcard, Call, Range, Aggregate}, part.form) > 0) {
      reporter.fail(part.span, fmt::format("{} is not a constant", reporter.quote(part.span)),
                    kHelpOnFacts);
    }
  });
}

}  // namespace

ast::Clause takeFactToProve(ast::Program& written, const Source& piece, const Listing& listing) {
  std::vector<ast::Clause>& clauses = written.top.clauses;
  const size_t start = std::min(piece.text.find_first_not_of(" \t\r\n"), piece.text.size());
  const Span all{start, piece.text.size() - start};
  const auto isWholePiece = [&](const ast::Clause& clause) {
    const auto [file, span] = listing.placeOf(clause.span);
    return listing.file(file).name == piece.name && listing.file(file).text == piece.text &&
           span.offset == all.offset && span.length == all.length;
  };
  if (clauses.empty() || !isWholePiece(clauses.back()) || clauses.back().heads.size() != 1 ||
      clauses.back().body || clauses.back().dominator) {
    throw Error(
        {.message = "expected one fact", .location = piece.locate(all), .help = kHelpOnFacts});
  }
  ast::Clause fact = std::move(clauses.back());
  clauses.pop_back();
  return fact;
}

std::vector<Term> rowOf(const ast::Clause& fact, const Context& context) {
  for (const ast::Term& term : fact.heads.front().terms) requireConstant(term, context.reporter);
  const Draft draft = unfold(fact, context.scope, context.relations, context.reporter).at(0);
  std::vector<Term> row = resolve(draft, inferTypes(draft, context), context).rule.head;
  if (!std::ranges::all_of(row, isConstant))
    context.reporter.fail(fact.span, "this fact converts a value", kHelpOnFacts);
  return row;
}

RelationId relationOf(const ast::Clause& fact, const Program& program, const Reporter& reporter) {
  const ast::Name& name = fact.heads.front().relation;
  const auto found = std::ranges::find(program.relations, name.text, &Relation::name);
  if (found != program.relations.end()) return found - program.relations.begin();
  reporter.fail(
      name.span,
      fmt::format("`{}` is inline, and has no rows outside the rules that use it", name.text),
      "ask about a fact of one of those rules");
}

}  // namespace trivium::frontend::datalog

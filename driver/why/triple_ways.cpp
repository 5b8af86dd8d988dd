#include "driver/why/triple_ways.h"

#include <algorithm>

#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::proofs {
namespace {

using frontend::rules::WrittenRule;
using ir::rules::Pattern;

/// Joins below the tests, where the planner sees all inputs at once.
ir::Plan restricted(const ir::Plan& solutions, const ir::Plan& wanted) {
  const bool isTest = solutions.getIf<ir::Filter>() || solutions.getIf<ir::Apply>() ||
                      solutions.getIf<ir::Extend>() || solutions.getIf<ir::Project>();
  if (!isTest) return ir::join({wanted, solutions});
  bool isInput = true;
  return ir::mapChildren(solutions, [&](const ir::Plan& child) {
    return std::exchange(isInput, false) ? restricted(child, wanted) : child;
  });
}

Proof::Kind kindOf(const WrittenRule::Test& test) {
  if (test.isNegation) return Proof::Kind::Negation;
  return test.isGrouping ? Proof::Kind::Aggregate : Proof::Kind::Constraint;
}

/// Appends the columns whose values it needs to `values`.
Condition conditionOf(const WrittenRule::Test& test, const ir::Schema& solution,
                      const Setting& setting, std::vector<ir::Expr>& values) {
  std::vector<std::variant<std::string, size_t>> pieces;
  for (const auto& [text, variable] : test.pieces) {
    if (!solution.has(variable)) {
      pieces.emplace_back(text);
      continue;
    }
    pieces.emplace_back(values.size());
    values.push_back(ir::column(variable));
  }
  return {kindOf(test), [pieces, spell = setting.spell](Cells cells) {
            std::string text;
            for (const auto& piece : pieces) {
              const size_t* position = std::get_if<size_t>(&piece);
              text += position ? spell(cells[*position]) : std::get<std::string>(piece);
            }
            return text;
          }};
}

}  // namespace

ir::Query presenceInGraph(const ir::Relation& wanted) {
  return queryFor(ir::join({ir::read(wanted, {"s", "p", "o"}), ir::rules::scanOf({"s", "p", "o"})}),
                  {ir::column("s"), ir::column("p"), ir::column("o")});
}

void addWays(const std::string& name, const WrittenRule& rule, const std::vector<Pattern>& head,
             const ir::Plan& solutions, const Setting& setting, std::vector<Way>& ways) {
  Way way{.relations = setting.concludes, .data = &setting.data};
  if (rule.location) {
    way.kind = Way::Kind::Rule;
    way.rule = {name, *rule.location};
  }
  std::vector<ir::Expr> cells, values;
  for (const auto& part : rule.parts) {
    if (const auto* match = std::get_if<WrittenRule::Match>(&part)) {
      way.parts.emplace_back(Premise{match->isGround ? kEntailed : setting.reads});
      std::ranges::transform(match->pattern, std::back_inserter(cells), ir::valueOf);
    } else {
      way.parts.emplace_back(
          conditionOf(std::get<WrittenRule::Test>(part), solutions.schema(), setting, values));
    }
  }
  cells.insert(cells.end(), values.begin(), values.end());

  for (const Pattern& triple : head) {
    way.constants.clear();
    bool canConclude = true;
    for (const ir::Operand& operand : triple) {
      const auto* term = std::get_if<Term>(&operand);
      way.constants.push_back(term ? setting.data.dictionary().find(term->text())
                                   : TermId::Unbound);
      canConclude &= !term || way.constants.back() != TermId::Unbound;
    }
    way.instances = [=](const ir::Relation& wanted) {
      std::vector<ir::Expr> all;
      std::ranges::transform(triple, std::back_inserter(all), ir::valueOf);
      all.insert(all.end(), cells.begin(), cells.end());
      const ir::Plan facts(ir::Read{wanted, {triple.begin(), triple.end()}});
      return queryFor(restricted(solutions, facts), all);
    };
    if (canConclude) ways.push_back(way);
  }
}

}  // namespace trivium::proofs

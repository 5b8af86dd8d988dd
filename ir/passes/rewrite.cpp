#include "ir/passes/rewrite.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/terms.h"
#include "ir/traverse.h"

namespace trivium::ir {

Plan rewriteUp(const Plan& plan, const Rule& rule) {
  const Plan below = mapChildren(plan, [&](const Plan& child) { return rewriteUp(child, rule); });
  return rule(below).value_or(below);
}

bool isView(const Plan& plan) {
  constexpr size_t kLargestView = 12;
  if (plan.size() > kLargestView) return false;
  if (isLeaf(plan)) return !plan.getIf<Values>() || plan.getIf<Values>()->rows.size() <= 1;
  if (const auto* extended = plan.getIf<Extend>())
    return isTrivial(extended->value) && isView(extended->input);
  return (plan.getIf<Project>() || plan.getIf<Union>()) &&
         std::ranges::all_of(childrenOf(plan.node()), isView);
}

Plan rewriteFixpoints(const Plan& plan,
                      const std::function<std::optional<Plan>(const Plan&, bool)>& rule) {
  RelationSet rows;
  forEachPlan(plan, [&](const Plan& part) {
    if (const auto* applied = part.getIf<Apply>()) rows.insert(applied->row);
  });
  return rewriteUp(plan, [&](const Plan& part) {
    return part.getIf<Fixpoint>() ? rule(part, readsAny(part, rows)) : std::nullopt;
  });
}

Member partOf(const Member& whole, size_t position, const Term& term, const RelationName& name,
              const std::function<bool(const Plan&)>& mayHave) {
  const Var& split = whole.columns[position];
  const std::vector<Var> columns = without(whole.columns, position);
  const auto rowsAmong = [&](const Plan& rows) {
    std::vector<Plan> branches;
    for (const Plan& branch : branchesOf(rows)) {
      const std::optional<Term> known = constantIn(branch, split);
      if (known == term) branches.push_back(branch);
      if (!known && mayHave(branch))
        branches.push_back(filter(branch, sameTerm(column(split), constant(term))));
    }
    return project(branches.empty() ? nothing(rows.schema()) : unionOf(branches), columns);
  };
  return {{name, without(whole.relation.cells, position)},
          columns,
          rowsAmong(whole.seed),
          rowsAmong(whole.step),
          whole.keyed};
}

RelationName nameOfPart(const Member& member, const Term& term) {
  const std::string_view text = term.view().escapedContent();
  size_t start = text.size();
  while (start > 0 && std::isalpha(static_cast<unsigned char>(text[start - 1])) != 0) --start;
  return freshName(start == text.size() ? member.relation.name : std::string(text.substr(start)));
}

Plan readWithout(const Read& read, size_t position, const Term& term, const RelationName& name) {
  const Operand& dropped = read.operands[position];
  Plan rest(Read{{name, without(read.relation.cells, position)},
                 without(read.operands, position),
                 read.origin});
  if (const auto* wanted = std::get_if<Term>(&dropped)) return ifAmong(*wanted, {term}, rest);
  const auto* variable = std::get_if<Var>(&dropped);
  if (!variable) return rest;
  return rest.schema().has(*variable) ? filter(rest, sameTerm(column(*variable), constant(term)))
                                      : extend(rest, *variable, constant(term));
}

Plan dropFromReads(const Plan& plan, const RelationName& name, size_t position) {
  return replaceReads(plan, name, [&](const Read& read) {
    return Plan(Read{{name, without(read.relation.cells, position)},
                     without(read.operands, position),
                     read.origin});
  });
}

bool isIgnoredByAll(const std::vector<Read>& reads, size_t position) {
  return std::ranges::all_of(reads, [&](const Read& read) {
    return std::holds_alternative<Ignored>(read.operands[position]);
  });
}

Plan withTermsIn(const Plan& rows, const Var& name) {
  const Var value = freshName(name);
  return project(
      extend(rename(rows, {{name, value}}), name, call(Function::Intern, {column(value)})),
      rows.schema().names());
}

Plan sinkInto(const Fixpoint& fixpoint, const Plan& body) {
  return replaceReads(body, fixpoint.members.front().relation.name, [&](const Read& read) {
    return Plan(Fixpoint{fixpoint.members, fixpoint.maxRounds, Plan(read), fixpoint.derivesOnce});
  });
}

}  // namespace trivium::ir

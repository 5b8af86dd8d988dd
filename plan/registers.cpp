#include "plan/registers.h"

#include <algorithm>

#include "support/overloaded.h"

namespace trivium::plan {
namespace {

using Exprs = std::vector<Expr>;

Exprs operator+(Exprs front, const Exprs& back) {
  front.insert(front.end(), back.begin(), back.end());
  return front;
}

}  // namespace

ir::VarSet registersSetBy(const Operator& op) {
  ir::VarSet names;
  std::visit(
      [&](const auto& each) {
        if constexpr (requires { each.outputs; })
          names.insert(each.outputs.begin(), each.outputs.end());
        if constexpr (requires { each.output; }) names.insert(each.output);
        if constexpr (requires { each.found; }) names.insert(each.found);
        if constexpr (requires { each.position; }) names.insert({each.position, each.term});
        if constexpr (requires { each.node; }) names.insert(each.node);
        if constexpr (requires {
                        each.step;
                        each.row;
                      })
          names.insert(each.row.begin(), each.row.end());
        if constexpr (requires { each.count; }) names.insert(each.count.value_or(""));
        if constexpr (requires { each.forward; })
          names.insert({each.forward.node, each.backward.node});
      },
      op);
  names.erase("");
  return names;
}

Exprs expressionsOf(const Operator& op) {
  return std::visit(
      Overloaded{
          [](const Lookup& lookup) { return lookup.keys; },
          [](const Merge& merge) {
            Exprs all;
            for (const Merge::Side& side : merge.sides) all = std::move(all) + side.terms.keys;
            return all;
          },
          [](const Measure& measure) { return measure.rows.keys; },
          [](const Weigh& weigh) { return weigh.rows.results; },
          [](const Test& test) { return Exprs{test.condition}; },
          [](const Compute& compute) { return Exprs{compute.value}; },
          [](const Spread& spread) { return Exprs{spread.path}; },
          [](const Invoke& invoke) { return invoke.arguments; },
          [](const Branch& branch) {
            Exprs all;
            for (const Arm& arm : branch.arms) all = std::move(all) + arm.results;
            return all;
          },
          [](const Fallback& fallback) { return fallback.attempt.results + fallback.otherwise; },
          [](const Probe&) { return Exprs{}; },
          [](const Aside&) { return Exprs{}; },
          [](const Forget&) { return Exprs{}; },
          [](const Dedupe& dedupe) { return dedupe.row; },
          [](const Search& search) {
            Exprs all = search.seed.results + search.step.results;
            if (search.countsIf) all.push_back(*search.countsIf);
            return all;
          },
          [](const Batch& batch) { return batch.seed.results + batch.step.results; },
          [](const Unite& unite) { return Exprs{unite.key, unite.sourceKey}; },
          [](const Meet& meet) {
            return meet.seed.results + meet.forward.step.results + meet.backward.step.results +
                   Exprs{meet.goal};
          },
          [](const Walk& walk) { return walk.start + walk.step.results; },
          [](const Limit& limit) { return limit.per; },
          [](const Append& append) { return append.row; },
          [](const Fold& fold) {
            Exprs all = fold.keys;
            if (fold.rows) all.push_back(*fold.rows);
            for (const Contribution& each : fold.contributions) {
              if (each.input) all.push_back(*each.input);
              if (each.once) all = std::move(all) + each.once->row;
            }
            return all;
          }},
      op);
}

ir::VarSet registersNeededBy(std::span<const Operator> chain, const Exprs& results) {
  ir::VarSet needed, set;
  for (const Expr& result : results) needed.merge(columnsOf(result));
  forEachOperator(chain, [&](const Operator& op) {
    for (const Expr& expr : expressionsOf(op)) needed.merge(columnsOf(expr));
    set.merge(registersSetBy(op));
  });
  std::erase_if(needed, [&](const Register& name) { return set.contains(name); });
  return needed;
}

bool isRepeatable(std::span<const Operator> chain) {
  bool repeatable = true;
  std::set<ResourceId> emptied;
  forEachOperator(chain, [&](const Operator& op) {
    if (const auto* forget = std::get_if<Forget>(&op)) emptied.insert(forget->set);
    if (const auto* search = std::get_if<Search>(&op))
      emptied.insert(search->passed.begin(), search->passed.end());
    if (const auto* dedupe = std::get_if<Dedupe>(&op)) repeatable &= emptied.contains(dedupe->set);
    if (const auto* invoke = std::get_if<Invoke>(&op)) repeatable &= !invoke->isExternal;
    repeatable &= !std::holds_alternative<Limit>(op) && !std::holds_alternative<Batch>(op) &&
                  !std::holds_alternative<Append>(op) && !std::holds_alternative<Fold>(op) &&
                  std::ranges::none_of(expressionsOf(op), ir::isVolatile);
  });
  return repeatable;
}

}  // namespace trivium::plan

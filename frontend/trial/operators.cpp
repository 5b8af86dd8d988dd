#include "frontend/trial/operators.h"

#include <algorithm>
#include <map>

#include "frontend/common/rdf_mapping.h"

namespace trivium::frontend::trial {
namespace {

Plan triplesOf(const Plan& relation) { return without(relation, kStored.word); }

Plan withWords(const Plan& relation) {
  if (relation.schema().has(kStored.word)) return relation;
  return ir::extend(relation, kStored.word, pathOf({}));
}

/// Each triple once, with its least word if there are words.
Plan asSet(const Plan& rows) {
  return rows.schema().has(kStored.word) ? withLeastPath(rows, kStored.word) : ir::distinct(rows);
}

/// The pairs of triples that satisfy a rule. Positions that must hold the same term share a column,
/// so that the planner sees a join and not a filtered product.
class Matching {
 public:
  explicit Matching(const Rule& rule) : rule_(rule) {
    for (const Side* side : {&kLeft, &kRight}) {
      for (const Var& position : side->triple) operands_.emplace(position, position);
    }
    for (const Expr& condition : rule.conditions) {
      const auto* pair = condition.argumentsOf(Function::SameTerm);
      if (!pair || !unify(resolve((*pair)[0]), resolve((*pair)[1]))) tests_.push_back(condition);
    }
  }

  /// A row for each match. Columns of the operands other than those of kStored are passed on.
  Plan apply(const Plan& left, const std::optional<Plan>& right, bool buildsWords) const {
    std::vector<Plan> sides;
    Selection outputs;
    addSide(sides, outputs, left, kLeft);
    if (right) addSide(sides, outputs, *right, kRight);
    const Plan matches = ir::filter(ir::join(sides), resolve(ir::allOf(tests_)));

    for (size_t i = 0; i < kStored.triple.size(); ++i) {
      outputs.emplace_back(kStored.triple[i], resolve(rule_.triple[i]));
    }
    if (buildsWords) {
      std::vector<Expr> items;
      for (const Var& item : rule_.word) {
        const bool isEmpty = !operands_.contains(item) && !matches.schema().has(item);
        if (!isEmpty) items.push_back(resolve(ir::column(item)));
      }
      outputs.emplace_back(kStored.word, pathOf(std::move(items)));
    }
    return ir::select(matches, outputs);
  }

 private:
  Expr resolve(const Expr& expr) const {
    return ir::replaceColumns(expr, [&](const Var& name) {
      const auto found = operands_.find(name);
      return found == operands_.end() ? ir::column(name) : valueOf(found->second);
    });
  }

  /// Fails for two constants.
  bool unify(const Expr& kept, const Expr& replaced) {
    const Var* column = replaced.getIf<Var>();
    if (!column) return kept.getIf<Var>() && unify(replaced, kept);
    const Term* term = kept.getIf<Term>();
    const Operand replacement = term ? Operand(*term) : Operand(*kept.getIf<Var>());
    for (auto& [position, operand] : operands_) {
      if (operand == Operand(*column)) operand = replacement;
    }
    return true;
  }

  void addSide(std::vector<Plan>& sides, Selection& passedOn, const Plan& relation,
               const Side& side) const {
    std::map<Var, Operand> roles = {{kStored.word, side.word}};
    for (size_t i = 0; i < side.triple.size(); ++i) {
      roles.emplace(kStored.triple[i], operands_.at(side.triple[i]));
    }
    const std::vector<Var> columns = relation.schema().names();
    std::vector<Operand> operands;
    for (const Var& name : columns) {
      const auto [role, isForeign] = roles.try_emplace(name, name);
      if (isForeign) passedOn.emplace_back(name, ir::column(name));
      operands.push_back(role->second);
    }
    sides.push_back(ir::instantiate(relation, columns, operands));
  }

  const Rule& rule_;
  std::map<Var, Operand> operands_;
  std::vector<Expr> tests_;
};

/// Gives `triples` the word of a set operator, of which the words that they lack are left out.
Plan spellWord(const Plan& triples, const Word& word) {
  Selection columns = unchanged({kStored.triple.begin(), kStored.triple.end()});
  std::vector<Expr> items;
  for (const Var& item : word) {
    const size_t position = std::ranges::find(kLeft.triple, item) - kLeft.triple.begin();
    const Var& name = position < kStored.triple.size() ? kStored.triple[position] : item;
    if (triples.schema().has(name)) items.push_back(ir::column(name));
  }
  columns.emplace_back(kStored.word, pathOf(std::move(items)));
  return ir::select(triples, columns);
}

Plan difference(const Plan& left, const Plan& right) {
  return matching(ir::ApplyKind::Anti, left, triplesOf(right));
}

}  // namespace

Plan lowerSelect(const Rule& rule, const Plan& left, const std::optional<Plan>& right,
                 bool buildsWords) {
  return asSet(Matching(rule).apply(left, right, buildsWords));
}

Plan startsOfSurvivors(const Closure& closure, const Plan& base,
                       const std::vector<Expr>& conditions) {
  const Side& growing = closure.addsOnRight ? kLeft : kRight;
  Rule selection{.conditions = conditions};
  std::vector<Var> stable;
  for (size_t at = 0; at < kStored.triple.size(); ++at) {
    selection.triple.push_back(ir::column(kLeft.triple[at]));
    if (closure.rule.triple[at] == ir::column(growing.triple[at]))
      stable.push_back(kStored.triple[at]);
  }
  if (stable.empty()) return base;
  const Plan triples = triplesOf(base);
  const Plan survivors =
      lowerSelect(selection, lowerClosure(closure, triples, triples, false), std::nullopt, false);
  return ir::join({base, ir::distinct(ir::project(survivors, stable))});
}

Plan lowerClosure(const Closure& closure, const Plan& start, const Plan& base, bool buildsWords) {
  const Matching join(closure.rule);
  const auto nextLevel = [&](const Plan& level) {
    return closure.addsOnRight ? join.apply(level, base, buildsWords)
                               : join.apply(base, level, buildsWords);
  };
  const uint64_t unrolled = closure.levels.least <= kLongestUnrolling ? closure.levels.least : 0;
  Plan level = buildsWords ? withWords(start) : start;
  for (uint64_t i = 0; i < unrolled; ++i) level = nextLevel(i == 0 ? level : asSet(level));
  return repeat(level, nextLevel, closure.levels.after(unrolled),
                buildsWords ? std::optional(kStored.word) : std::nullopt);
}

Plan lowerSetOperation(const SetOperation& operation, const Plan& left, const Plan& right,
                       bool buildsWords) {
  using Kind = SetOperation::Kind;
  if (!buildsWords) {
    if (operation.kind == Kind::Union) return ir::distinct(ir::unionOf({left, right}));
    return operation.kind == Kind::Minus ? difference(left, right) : ir::join({left, right});
  }
  if (!operation.word) return asSet(ir::unionOf({withWords(left), withWords(right)}));

  const Plan first = ir::rename(left, {{kStored.word, kLeft.word}});
  const Plan second = ir::rename(right, {{kStored.word, kRight.word}});
  std::vector<Plan> parts;
  if (operation.kind != Kind::Minus) parts.push_back(ir::join({first, second}));
  if (operation.kind != Kind::Intersect) parts.push_back(difference(first, right));
  if (operation.kind == Kind::Union) parts.push_back(difference(second, left));
  for (Plan& part : parts) part = spellWord(part, *operation.word);
  return ir::unionOf(parts);
}

Plan lowerRdfMapping(const Plan& source) {
  const Expr subject = ir::column(kStored.triple[0]), predicate = ir::column(kStored.triple[1]);
  const Expr object = ir::column(kStored.triple[2]), word = ir::column(kStored.word);
  return mapToRdf(
      withWords(source),
      {.kind = "prov",
       .hashed = pathOf({subject, predicate, object, word}),
       .from = subject,
       .to = object,
       .properties = {{"subject", subject}, {"predicate", predicate}, {"object", object}},
       .members = word},
      kStored.triple);
}

}  // namespace trivium::frontend::trial

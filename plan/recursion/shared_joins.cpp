// Rules that start at the same new rows often go on alike: a rule with several heads reaches the
// planner as several rules, and people repeat a long body to add one atom. Such a join is done
// once, and the rest of each rule runs for each of its rows.

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"
#include "plan/cost/join_order.h"
#include "plan/recursion/rule_body.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

struct Candidate {
  const Proposal* rule;
  RuleBody body;
  /// The inputs with a column for each position, as another rule may read what this one ignores.
  std::vector<Plan> atoms;
  bool isTaken = false;
};

/// What another rule has in common with a model.
struct Likeness {
  Candidate* other;
  /// From the model's inputs and columns to its own.
  std::map<size_t, size_t> inputs;
  std::map<Var, Var> names;
};

std::optional<Candidate> candidateFor(Chooser& chooser, const Proposal& rule) {
  std::optional<RuleBody> body = bodyOf(chooser, rule.rows, rule.key);
  if (!body || body->inputs.size() < chooser.costs.effort.inputsWorthSharing ||
      !body->inputs[body->delta].getIf<Read>())
    return std::nullopt;
  // A bitmap takes a new term only from a later pipeline.
  const ResourceId member = rule.targets.front().head->placed.id;
  if (!body->onlyPicks && !chooser.catalog.relations()[member].storage.is<resource::Growing>())
    return std::nullopt;
  Candidate candidate{&rule, *std::move(body)};
  const auto named = [](const Operand& operand) {
    return operand == Operand(Ignored{}) ? Operand(freshName("unread")) : operand;
  };
  for (const Plan& input : candidate.body.inputs) {
    if (!input.schema().hasOnlyBoundTerms()) return std::nullopt;
    const Plan atom = mapOperands(input, named).value_or(input);
    candidate.atoms.push_back(atom.schema().hasOnlyBoundTerms() ? atom : input);
  }
  return candidate;
}

/// Pairs more of the `names`, one to one, if that makes the two atoms the same.
bool pairUp(const Plan& model, const Plan& other, std::map<Var, Var>& names) {
  const Read *read = model.getIf<Read>(), *otherRead = other.getIf<Read>();
  const bool hasSameSource = read ? otherRead && read->relation.name == otherRead->relation.name
                                  : model.getIf<Scan>() && other.getIf<Scan>();
  if (!hasSameSource) return false;
  std::map<Var, Var> more = names;
  const auto fits = [&](const Operand& mine, const Operand& theirs) {
    const Var *from = std::get_if<Var>(&mine), *to = std::get_if<Var>(&theirs);
    if (!from || !to) return mine == theirs;
    if (const auto known = more.find(*from); known != more.end()) return known->second == *to;
    const auto isTaken = [&](const auto& pair) { return pair.second == *to; };
    return std::ranges::none_of(more, isTaken) && more.emplace(*from, *to).second;
  };
  if (!std::ranges::equal(operandsOf(model), operandsOf(other), fits)) return false;
  names = std::move(more);
  return true;
}

/// Grows from the new rows along shared columns.
Likeness likenessOf(const Candidate& model, Candidate& other) {
  Likeness found{&other};
  std::set<size_t> used;
  const auto tryPair = [&](size_t mine, size_t theirs) {
    if (used.contains(theirs) || !pairUp(model.atoms[mine], other.atoms[theirs], found.names))
      return false;
    found.inputs.emplace(mine, theirs);
    return used.insert(theirs).second;
  };
  for (bool hasGrown = tryPair(model.body.delta, other.body.delta);
       std::exchange(hasGrown, false);) {
    for (size_t mine = 0; mine < model.atoms.size(); ++mine) {
      const auto isPaired = [&](const Column& each) { return found.names.contains(each.name); };
      if (std::ranges::none_of(model.atoms[mine].schema(), isPaired)) continue;
      for (size_t theirs = 0; theirs < other.atoms.size() && !found.inputs.contains(mine); ++theirs)
        hasGrown |= tryPair(mine, theirs);
    }
  }
  return found;
}

/// Some inputs of a model, and the rules that have them. The first of those is the model.
class SharedJoin {
 public:
  SharedJoin(Chooser& chooser, const std::vector<Likeness>& all, const Likeness& extent)
      : chooser_(chooser), model_(*all.front().other) {
    for (const auto& [mine, theirs] : extent.inputs) {
      part_.push_back(mine);
      columns_.merge(model_.atoms[mine].schema().nameSet());
    }
    for (const Likeness& each : all) {
      if (std::ranges::all_of(part_, [&](size_t mine) { return each.inputs.contains(mine); }) &&
          std::ranges::none_of(rules_,
                               [&](const Likeness* known) { return takeTurnsAtKey(*known, each); }))
        rules_.push_back(&each);
    }
  }

  /// The look-ups that are no longer written out.
  size_t inputsSaved() const { return (rules_.size() - 1) * part_.size(); }

  /// Leaves out the rules that are expected to do better alone. False if too few remain.
  bool keepThoseThatGain() {
    std::vector<Plan> inputs;
    inputs.reserve(part_.size());
    for (const size_t mine : part_) inputs.push_back(model_.body.inputs[mine]);
    const JoinOrder common = orderOf(inputs, commonConditions(), {});
    double saved = 0;
    std::erase_if(rules_, [&](const Likeness* rule) {
      const auto& [own, conditions] =
          std::tie(rule->other->body.inputs, rule->other->body.conditions);
      std::vector<size_t> first;
      first.reserve(part_.size());
      for (const size_t at : common.inputs) first.push_back(rule->inputs.at(part_[at]));
      const double alone = orderOf(own, conditions, {}).cost;
      const double left = orderOf(own, conditions, first).cost - common.cost;
      if (left > chooser_.costs.ratios.leftAfterSharing * alone) return true;
      saved += alone - left;
      return false;
    });
    return rules_.size() > 1 && saved > common.cost;
  }

  SharedRule take() const {
    const std::vector<Expr> conditions = commonConditions();
    std::vector<Remainder> remainders;
    VarSet passed;
    for (const Likeness* rule : rules_) {
      const Remainder& remainder = remainders.emplace_back(remainderOf(*rule, conditions));
      for (const Var& name : columns_) {
        if (remainder.reads.contains(rule->names.at(name))) passed.insert(name);
      }
    }
    SharedRule shared{model_.rule->withRows(joinFor(passed, conditions))};
    Proposal& together = shared.together;
    together.targets.clear();
    together.key.reset();
    together.isOfPairs = false;
    together.row = freshName("shared");
    together.columns = {passed.begin(), passed.end()};
    const Relation row{together.row, std::vector<CellType>(passed.size())};
    chooser_.catalog.offerRow(row);
    chooser_.estimator.defineRow(row.name, passed.size());
    for (size_t i = 0; i < rules_.size(); ++i) {
      addTarget(*rules_[i], std::move(remainders[i]), row, together);
      shared.apart.push_back(*rules_[i]->other->rule);
      rules_[i]->other->isTaken = true;
    }
    return shared;
  }

 private:
  /// What a rule has beyond the shared join.
  struct Remainder {
    std::vector<Plan> inputs;
    std::vector<Expr> conditions;
    VarSet reads;
  };

  /// Pairs are collected for one key at a time, so two keys for one member would thrash.
  bool takeTurnsAtKey(const Likeness& one, const Likeness& other) const {
    const Proposal &first = *one.other->rule, &second = *other.other->rule;
    const auto isKeyOfBoth = [&](const Var& name) {
      return one.names.at(name) == one.other->body.key &&
             other.names.at(name) == other.other->body.key;
    };
    return first.isOfPairs && first.targets.front().head == second.targets.front().head &&
           std::ranges::none_of(columns_, isKeyOfBoth);
  }

  JoinOrder orderOf(const std::vector<Plan>& inputs, const std::vector<Expr>& conditions,
                    std::vector<size_t> first) const {
    return orderJoin(inputs, conditions, {}, 1, chooser_.model,
                     {.duplicatesMatter = false, .first = std::move(first), .isHasty = true});
  }

  static Expr inNamesOf(const Likeness& rule, const Expr& condition) {
    return replaceColumns(condition, [&](const Var& name) { return column(rule.names.at(name)); });
  }

  std::vector<Expr> commonConditions() const {
    std::vector<Expr> common = model_.body.conditions;
    std::erase_if(common, [&](const Expr& condition) {
      const auto lacks = [&](const Likeness* rule) {
        return std::ranges::count(rule->other->body.conditions, inNamesOf(*rule, condition)) == 0;
      };
      return !std::ranges::includes(columns_, columnsOf(condition)) ||
             std::ranges::any_of(rules_, lacks);
    });
    return common;
  }

  Remainder remainderOf(const Likeness& rule, const std::vector<Expr>& common) const {
    const RuleBody& body = rule.other->body;
    Remainder remainder{.conditions = body.conditions, .reads = body.readAbove};
    for (const Expr& condition : common)
      std::erase(remainder.conditions, inNamesOf(rule, condition));
    for (const Expr& condition : remainder.conditions) remainder.reads.merge(columnsOf(condition));
    for (size_t theirs = 0; theirs < body.inputs.size(); ++theirs) {
      if (std::ranges::any_of(part_, [&](size_t mine) { return rule.inputs.at(mine) == theirs; }))
        continue;
      remainder.inputs.push_back(body.inputs[theirs]);
      remainder.reads.merge(body.inputs[theirs].schema().nameSet());
    }
    return remainder;
  }

  Plan joinFor(const VarSet& passed, const std::vector<Expr>& conditions) const {
    std::vector<Plan> inputs;
    for (const size_t mine : part_) {
      VarSet kept = model_.body.inputs[mine].schema().nameSet();
      kept.insert(passed.begin(), passed.end());
      inputs.push_back(ignoringAllBut(model_.atoms[mine], kept));
    }
    return project(filter(join(inputs), allOf(conditions)), {passed.begin(), passed.end()});
  }

  static void addTarget(const Likeness& rule, Remainder remainder, const Relation& row,
                        Proposal& together) {
    const Candidate& own = *rule.other;
    std::vector<Var> columns;
    for (const Var& name : together.columns) {
      columns.push_back(rule.names.at(name));
      // The loops are arranged for the first rule that can profit.
      if (together.key || !own.rule->isOfPairs || columns.back() != own.body.key) continue;
      together.key = name;
      together.isOfPairs = true;
    }
    remainder.inputs.insert(remainder.inputs.begin(), read(row, columns));
    const Plan rows = filter(join(remainder.inputs), allOf(remainder.conditions));
    const Head* head = own.rule->targets.front().head;
    together.targets.push_back({head, project(withBody(own.rule->rows, rows), head->member.columns),
                                own.body.inputs.front().origin()});
  }

  Chooser& chooser_;
  const Candidate& model_;
  /// Positions among the model's inputs.
  std::vector<size_t> part_;
  VarSet columns_;
  std::vector<const Likeness*> rules_;
};

/// The first of the candidates, with those others that it gains most from.
std::optional<SharedRule> sharedWithFirst(Chooser& chooser,
                                          std::span<Candidate* const> candidates) {
  const Effort& effort = chooser.costs.effort;
  std::vector<Likeness> alike;
  size_t compared = 0;
  for (Candidate* other : candidates) {
    if (other->isTaken) continue;
    if (compared++ > effort.rulesCompared) break;
    Likeness likeness = likenessOf(*candidates.front(), *other);
    if (likeness.inputs.size() >= effort.inputsWorthSharing) alike.push_back(std::move(likeness));
  }
  if (alike.size() < 2 || alike.front().other != candidates.front()) return std::nullopt;
  std::optional<SharedJoin> best;
  for (const Likeness& extent : std::span(alike).subspan(1)) {
    const SharedJoin each(chooser, alike, extent);
    if (!best || each.inputsSaved() > best->inputsSaved()) best.emplace(each);
  }
  return best && best->keepThoseThatGain() ? std::optional(best->take()) : std::nullopt;
}

}  // namespace

std::vector<SharedRule> withJoinsShared(Chooser& chooser, const std::vector<Proposal>& rules) {
  std::vector<std::optional<Candidate>> candidates;
  candidates.reserve(rules.size());
  const auto newRowsOf = [](const Candidate& each) {
    return each.atoms[each.body.delta].getIf<Read>()->relation.name;
  };
  std::map<RelationName, std::vector<Candidate*>> byNewRows;
  for (const Proposal& rule : rules) {
    if (auto& candidate = candidates.emplace_back(candidateFor(chooser, rule)))
      byNewRows[newRowsOf(*candidate)].push_back(&*candidate);
  }
  std::vector<SharedRule> fewer;
  for (auto& [name, peers] : byNewRows) {
    for (size_t first = 0; first < peers.size(); ++first) {
      if (peers[first]->isTaken) continue;
      if (auto shared = sharedWithFirst(chooser, std::span(peers).subspan(first)))
        fewer.push_back(*std::move(shared));
    }
  }
  for (size_t i = 0; i < rules.size(); ++i) {
    const std::optional<Candidate>& candidate = candidates[i];
    if (!candidate || !candidate->isTaken) fewer.push_back({rules[i]});
  }
  return fewer;
}

}  // namespace trivium::plan

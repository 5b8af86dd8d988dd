#include <algorithm>
#include <set>

#include "plan/faults.h"
#include "plan/verify.h"
#include "support/overloaded.h"

namespace trivium::plan {
namespace {

using ir::Var;
using ir::VarSet;

/// What a statement or a decision can rely on.
struct InScope {
  const choice::Relations& relations;
  std::set<ResourceId> filled;
  /// The members whose rules these are.
  std::set<ResourceId> growing;
  ir::RelationSet rows;

  const Resource& storageOf(ResourceId id) const {
    require(id < relations.size(), "a relation is not declared");
    return relations[id].storage;
  }
  void requireFilled(ResourceId id) const {
    const Resource& storage = storageOf(id);
    require(filled.contains(id) || storage.isGiven() || storage.is<resource::Sizes>(),
            "a relation is read before it is filled");
  }
};

void checkAccess(const choice::Access& op, const VarSet& known, const InScope& scope) {
  using enum choice::Access::Path;
  const auto* id = std::get_if<ResourceId>(&op.source);
  if (id) scope.requireFilled(*id);
  const Layout layout =
      id ? scope.storageOf(*id).layout
         : Layout(choice::openPositions(std::get<TripleSelection>(op.source)).size(), Type::Term);
  const std::set<uint32_t> columns(op.order.begin(), op.order.end());
  require(op.operands.size() == layout.size() && op.order.size() == layout.size() &&
              columns.size() == layout.size() && *columns.rbegin() < layout.size() &&
              op.keys <= layout.size(),
          "an access does not have the columns of its source");
  for (const uint32_t column : std::span(op.order).first(op.keys)) {
    const auto* name = std::get_if<Var>(&op.operands[column]);
    require(name ? known.contains(*name) : std::holds_alternative<Term>(op.operands[column]),
            "a key is not known");
    require(layout[column] == Type::Term, "a key is no term");
  }
  const bool isGathered = op.path == Gathered || op.path == Stretches;
  require(id || op.path == Sorted || isGathered, "triples are read without an index");
  require(!isGathered || (!id && !op.distinct && op.keys == (op.path == Gathered ? 1 : 0)),
          "rows cannot be gathered like this");
  require(!id || op.path != Sorted || !scope.growing.contains(*id), "a growing relation is sorted");
  require(op.path != Regrouped || scope.growing.contains(*id), "a finished relation is regrouped");
  require(op.path != Direct || std::ranges::is_sorted(op.order),
          "a direct access reorders columns");
  require(op.path != Direct || op.keys == 0 || choice::isKeyed(scope.relations, *id) ||
              scope.storageOf(*id).is<resource::Weights>(),
          "a table is looked up without an index");
}

struct DecisionCheck {
  InScope& scope;
  const VarSet& given;
  /// No loop follows in the pipeline.
  bool isLast;

  void check(const choice::Decision& input, const VarSet& known, bool inputIsLast = false) const {
    require(input.node != nullptr, "a decision is missing");
    require(std::ranges::all_of(input.given, [&](const Var& name) { return known.contains(name); }),
            "a given column is not known");
    std::visit(DecisionCheck{scope, input.given, inputIsLast}, *input.node);
  }
  void checkWithRow(const choice::Decision& input, const ir::RelationName& row) const {
    const bool isNew = scope.rows.insert(row).second;
    check(input, {});
    if (isNew) scope.rows.erase(row);
  }
  void check(const choice::Linear& op) const {
    require(op.stable.size() == op.columns.size() && op.earlier.cells.size() == op.columns.size(),
            "a fixpoint's columns disagree");
    for (size_t i = 0; i < op.columns.size(); ++i)
      require(op.stable[i] || !given.contains(op.columns[i]), "a search is given a moving column");
    check(op.seed, given);
    checkWithRow(op.step, op.earlier.name);
  }

  void operator()(const choice::Access& op) const { checkAccess(op, given, scope); }
  void operator()(const choice::Constants& op) const {
    require(op.values.rows.size() <= 1, "constants have several rows");
  }
  void operator()(const choice::CurrentRow& op) const {
    require(scope.rows.contains(op.read.relation.name), "a row is read where it is not at hand");
  }
  void operator()(const choice::Match& op) const {
    VarSet known;
    for (size_t i = 0; i < op.columns.size(); ++i) {
      const auto* name = std::get_if<Var>(&op.operands.at(i));
      if (name ? given.contains(*name) : op.operands[i] != ir::Operand())
        known.insert(op.columns[i]);
    }
    check(op.input, known);
  }
  void operator()(const choice::Filter& op) const { check(op.input, given, isLast); }
  void operator()(const choice::Project& op) const { check(op.input, given, isLast); }
  void operator()(const choice::Extend& op) const {
    VarSet known = given;
    if (op.value.getIf<Var>() && given.contains(op.column)) known.insert(*op.value.getIf<Var>());
    check(op.input, known, isLast);
  }
  void operator()(const choice::Unnest& op) const { check(op.input, given); }
  void operator()(const choice::Call& op) const { check(op.input, given); }
  void operator()(const choice::Union& op) const {
    for (const choice::Decision& input : op.inputs) check(input, given);
  }
  void operator()(const choice::Apply& op) const {
    check(op.input, given);
    checkWithRow(op.body, op.row);
  }
  void operator()(const choice::Limit& op) const {
    require(isLast && given.empty(), "a limit does not end its pipeline");
    check(op.input, given);
  }
  void operator()(const choice::Distinct& op) const {
    using enum choice::Distinct::Method;
    const choice::Traits& input = op.input.traits;
    const auto holds = [](const VarSet& names, const Var& name) { return names.contains(name); };
    require(op.method != SetPerRun || (!op.runColumns.empty() && !input.isSerial &&
                                       std::ranges::equal(input.sortedBy, op.runColumns, holds)),
            "rows do not come in runs");
    require(op.method != FirstRow || std::ranges::includes(given, input.columns.nameSet()),
            "the first row is not the only one");
    check(op.input, given);
  }
  void operator()(const choice::Join& op) const {
    require(std::ranges::includes(given, op.start),
            "a join starts with a column that is not given");
    VarSet known = op.start;
    const auto loopOver = [&](const choice::Decision& input) {
      check(input, known);
      known.merge(input.traits.columns.nameSet());
    };
    const Overloaded checkStep{
        [&](const choice::Loop& step) { loopOver(step.input); },
        [&](const choice::Split& step) {
          require(step.inputs.size() == step.columns.size() + 1, "a split lacks an arm");
          for (size_t i = 0; i < step.columns.size(); ++i) check(step.inputs[i], {step.columns[i]});
          require(step.inputs.back().given.empty(), "an unbound column is given");
          loopOver(step.inputs.back());
        },
        [&](const choice::Intersect& step) {
          for (const choice::Access& range : step.ranges) {
            checkAccess(range, known, scope);
            require(range.keys < range.order.size() &&
                        range.operands[range.order[range.keys]] == ir::Operand(step.column),
                    "a range is not sorted by the column to intersect");
          }
          require(known.insert(step.column).second, "an intersection binds a known column");
        },
        [&](const choice::ShorterFirst& step) {
          for (const choice::Access& range : step.ranges) checkAccess(range, known, scope);
          check(step.joins.front(), known);
          loopOver(step.joins.back());
        },
        [&](const choice::Measure& step) {
          checkAccess(step.range, known, scope);
          known.insert(step.counts.begin(), step.counts.end());
        },
        [&](const choice::Between& step) {
          scope.requireFilled(step.ranges);
          for (const Var& key : step.keys) require(known.contains(key), "a key is not known");
          for (const ir::Column& each : step.columns)
            require(known.insert(each.name).second, "a range binds a known column");
        },
        [&](const choice::Sift& step) {
          scope.requireFilled(step.sieve);
          require(known.contains(step.column), "a sifted column is not known");
        },
        [](const choice::Keep& /*step*/) {},
        [&](const choice::Weigh& step) {
          check(step.input, known);
          scope.filled.insert(step.counts);
        }};
    for (const choice::JoinStep& step : op.steps) std::visit(checkStep, step.action);
  }
  void operator()(const choice::Search& op) const { check(op.fixpoint); }
  void operator()(const choice::Walk& op) const { check(op.fixpoint); }
  void operator()(const choice::Meet& op) const {
    require(given.contains(op.target), "a search from both ends has no goal");
    VarSet known = given;
    check(op.backward, known);
    known.erase(op.target);
    check(op.seed, known);
    known.insert(op.source);
    check(op.forward, known);
  }
};

struct StatementCheck {
  InScope& scope;

  void check(const choice::Block& block) const {
    for (const choice::Statement& statement : block) std::visit(*this, statement);
  }
  /// What a block fills cannot be read after it.
  void checkNested(const choice::Block& block) const {
    InScope inner = scope;
    StatementCheck{inner}.check(block);
  }
  void check(const choice::Decision& rows) const {
    DecisionCheck{scope, {}, true}.check(rows, {}, true);
  }

  void operator()(const choice::Fill& op) const {
    check(op.rows);
    require(!op.sinks.empty(), "rows go nowhere");
    for (const auto& [target, cells, origin, rest] : op.sinks) {
      if (rest) DecisionCheck{scope, {}, false}.checkWithRow(*rest, op.row);
      require(cells.size() == scope.storageOf(target).layout.size(),
              "rows do not have the columns of their relation");
      scope.filled.insert(target);
    }
  }
  void operator()(const choice::Group& op) const {
    check(op.rows);
    const Resource& groups = scope.storageOf(op.target);
    require(groups.is<resource::Groups>() &&
                groups.layout.size() == op.keys.size() + op.reductions.size(),
            "groups do not have their keys and reductions");
    scope.filled.insert(op.target);
  }
  void operator()(const choice::Announce& op) const { scope.requireFilled(op.table); }
  void operator()(const choice::Derive& op) const {
    for (const ResourceId table : tablesBehind(scope.storageOf(op.target)))
      scope.requireFilled(table);
    scope.filled.insert(op.target);
  }
  void operator()(const choice::Rounds& op) const {
    checkNested(op.seeds);
    scope.filled.insert(op.members.begin(), op.members.end());
    InScope inner = scope;
    inner.filled.insert(op.gains.begin(), op.gains.end());
    inner.growing.insert(op.members.begin(), op.members.end());
    StatementCheck{inner}.check(op.nested);
    for (const choice::Rule& rule : op.rules) {
      for (const ResourceId id : rule.needs) inner.requireFilled(id);
      for (const choice::Block& way : rule.ways) StatementCheck{inner}.check(way);
    }
  }
  void operator()(const choice::Passes& op) const {
    checkNested(op.initial);
    scope.filled.insert(op.carried.begin(), op.carried.end());
    checkNested(op.body);
  }
  void operator()(const choice::Pass& op) const {
    check(op.ahead);
    check(op.each);
  }
  void operator()(const choice::BySize& op) const {
    scope.requireFilled(op.relation);
    checkNested(op.ifSmall);
    checkNested(op.ifLarge);
  }
};

}  // namespace

std::optional<std::string> faultOf(const choice::Decisions& decisions) {
  return faultIn([&] {
    InScope scope{decisions.relations};
    StatementCheck{scope}.check(decisions.main);
    const auto* last =
        decisions.main.empty() ? nullptr : std::get_if<choice::Fill>(&decisions.main.back());
    require(last && scope.storageOf(last->sinks.front().target).is<resource::Output>() &&
                last->sinks.front().cells.size() == decisions.headers.size(),
            "the last statement does not fill the result");
  });
}

}  // namespace trivium::plan

// Stops computing, loading and storing the columns that nothing reads.

#include <algorithm>
#include <array>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/rewrite.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

template <class Names>
VarSet unite(VarSet names, const Names& more) {
  names.insert(more.begin(), more.end());
  return names;
}

template <class T>
std::vector<T> only(const std::vector<T>& items, const std::vector<bool>& isKept) {
  std::vector<T> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    if (isKept[i]) kept.push_back(items[i]);
  }
  return kept;
}

/// With no other columns.
Plan exactly(const Plan& plan, const VarSet& needed) {
  std::vector<Var> columns = plan.schema().names();
  std::erase_if(columns, [&](const Var& name) { return !needed.contains(name); });
  return project(withoutUnusedColumns(plan, needed), columns);
}

/// Drops the columns of a relation that `body` ignores.
void dropIgnored(std::vector<Var>& columns, const RelationName& name, Plan& body) {
  const std::vector<Read> reads = readsOf(body, name);
  std::vector<bool> isRead(columns.size());
  for (size_t i = 0; i < columns.size(); ++i) isRead[i] = !isIgnoredByAll(reads, i);
  if (std::ranges::count(isRead, false) == 0) return;
  columns = only(columns, isRead);
  body = replaceReads(body, name, [&](const Read& read) {
    return Plan(
        Read{{name, only(read.relation.cells, isRead)}, only(read.operands, isRead), read.origin});
  });
}

/// Lets the reads of a relation profit from what is now known of its cells.
Plan withCellsOf(const Plan& body, const RelationName& name, const Plan& value,
                 const std::vector<Var>& columns) {
  const std::vector<CellType> cells = cellTypesOf(value, columns);
  return replaceReads(body, name, [&](const Read& read) {
    return Plan(Read{{name, cells}, read.operands, read.origin});
  });
}

struct Pruner {
  const Plan& plan;
  const VarSet& needed;

  Plan below(const VarSet& columns) const {
    return mapChildren(plan,
                       [&](const Plan& child) { return withoutUnusedColumns(child, columns); });
  }

  Plan operator()(const Scan& /*op*/) const { return ignoringAllBut(plan, needed); }
  Plan operator()(const Read& /*op*/) const { return ignoringAllBut(plan, needed); }
  Plan operator()(const Graphs& /*op*/) const { return plan; }
  Plan operator()(const Values& op) const {
    if (std::ranges::all_of(op.columns, [&](const Var& name) { return needed.contains(name); }))
      return plan;
    Values narrow{.rows = decltype(op.rows)(op.rows.size())};
    for (size_t i = 0; i < op.columns.size(); ++i) {
      if (!needed.contains(op.columns[i])) continue;
      narrow.columns.push_back(op.columns[i]);
      for (size_t row = 0; row < op.rows.size(); ++row) narrow.rows[row].push_back(op.rows[row][i]);
    }
    return Plan(std::move(narrow));
  }
  Plan operator()(const Join& op) const {
    VarSet seen;
    VarSet columns = needed;
    for (const Plan& input : op.inputs) {
      for (const Column& each : input.schema()) {
        if (!seen.insert(each.name).second) columns.insert(each.name);
      }
    }
    return below(columns);
  }
  Plan operator()(const Union& /*op*/) const {
    return mapChildren(plan, [&](const Plan& input) { return exactly(input, needed); });
  }
  Plan operator()(const Filter& op) const { return below(unite(needed, columnsOf(op.condition))); }
  Plan operator()(const Extend& op) const {
    return needed.contains(op.column) ? below(unite(needed, columnsOf(op.value)))
                                      : withoutUnusedColumns(op.input, needed);
  }
  Plan operator()(const Project& op) const {
    VarSet columns = needed;
    std::erase_if(columns, [&](const Var& name) { return !plan.schema().has(name); });
    return exactly(op.input, columns);
  }
  Plan operator()(const Distinct& /*op*/) const { return below(plan.schema().nameSet()); }
  Plan operator()(const Unnest& op) const { return below(unite(needed, std::array{op.path})); }
  Plan operator()(const External& op) const { return below(unite(needed, op.arguments)); }
  Plan operator()(Apply op) const {
    if (op.kind == ApplyKind::Mark && !needed.contains(op.mark))
      return withoutUnusedColumns(op.input, needed);
    VarSet overlaid = op.kind == ApplyKind::Optional ? needed : VarSet{};
    std::erase_if(overlaid, [&](const Var& name) { return keepsColumn(op, name); });
    op.body = exactly(op.body, overlaid);
    dropIgnored(op.passed, op.row, op.body);
    op.input = withoutUnusedColumns(op.input, unite(needed, op.passed));
    op.body = withCellsOf(op.body, op.row, op.input, op.passed);
    return Plan(std::move(op));
  }
  Plan operator()(Aggregate op) const {
    std::erase_if(op.reductions,
                  [&](const Reduction& each) { return !needed.contains(each.output); });
    VarSet columns = unite({}, op.keys);
    for (const Reduction& each : op.reductions) {
      if (each.input) columns.insert(*each.input);
      columns.insert(each.distinctOn.begin(), each.distinctOn.end());
    }
    op.input = exactly(op.input, columns);
    if (op.reductions.empty())
      return op.keys.empty() ? unit() : distinct(project(op.input, op.keys));
    return Plan(std::move(op));
  }
  Plan operator()(Order op) const {
    VarSet columns = needed;
    for (const SortKey& key : op.keys) columns.insert(key.column);
    op.input = exactly(op.input, columns);
    return Plan(std::move(op));
  }
  Plan operator()(Slice op) const {
    op.input = exactly(op.input, unite(needed, op.per));
    return Plan(std::move(op));
  }
  Plan operator()(Let op) const {
    op.body = withoutUnusedColumns(op.body, needed);
    dropIgnored(op.columns, op.name, op.body);
    op.value = exactly(op.value, unite({}, op.columns));
    op.body = withCellsOf(op.body, op.name, op.value, op.columns);
    return Plan(std::move(op));
  }
  Plan operator()(Fixpoint op) const {
    for (Member& member : op.members) {
      member.seed = exactly(member.seed, unite({}, member.columns));
      member.step = exactly(member.step, unite({}, member.columns));
    }
    op.body = withoutUnusedColumns(op.body, needed);
    return Plan(std::move(op));
  }
  Plan operator()(Loop op) const {
    for (Carried& each : op.carried) each.initial = exactly(each.initial, unite({}, each.columns));
    op.pass = withoutUnusedColumns(op.pass, {});
    op.body = withoutUnusedColumns(op.body, needed);
    return Plan(std::move(op));
  }
  Plan operator()(Next op) const {
    for (Replacement& each : op.replacements)
      each.value = exactly(each.value, unite({}, each.columns));
    op.goesOn = exactly(op.goesOn, {});
    return Plan(std::move(op));
  }
};

}  // namespace

Plan withoutUnusedColumns(const Plan& plan, const VarSet& needed) {
  return std::visit(Pruner{plan, needed}, plan.node());
}

Plan pruneColumns(const Plan& plan, const PassContext& context) {
  return exactly(plan, context.outputs);
}

}  // namespace trivium::ir

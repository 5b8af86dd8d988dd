#include "codegen/sql/decorrelate.h"

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::sql {
namespace {

using namespace ir;

/// The tag is the first column of each relation that depends on the row, as a keyed one needs its
/// last for the path. Joins then match tags as they do any column.
struct Tagging {
  Var tag;
  Plan allTags;
  RelationSet tagged;

  Plan of(const Plan& plan) const {
    if (!readsAny(plan, tagged)) return join({plan, allTags});
    if (const auto* original = plan.getIf<Read>()) {
      Read read = *original;
      read.relation.cells.insert(read.relation.cells.begin(), CellType{});
      read.operands.insert(read.operands.begin(), tag);
      return Plan(std::move(read));
    }
    if (const auto* op = plan.getIf<Project>()) {
      std::vector<Var> columns = op->columns;
      columns.push_back(tag);
      return project(of(op->input), columns);
    }
    if (const auto* op = plan.getIf<Apply>()) return ofApply(*op);
    if (const auto* op = plan.getIf<Fixpoint>()) return ofFixpoint(*op);
    const bool needsAll = plan.getIf<Union>() != nullptr;
    return mapChildren(plan, [&](const Plan& child) {
      return needsAll || readsAny(child, tagged) ? of(child) : child;
    });
  }

  Plan ofApply(Apply op) const {
    op.input = of(op.input);
    if (!readsAny(op.body, tagged)) return Plan(std::move(op));
    Tagging inner = *this;
    inner.tagged.insert(op.row);
    op.passed.insert(op.passed.begin(), tag);
    inner.allTags =
        ignoringAllBut(read({op.row, cellTypesOf(op.input, op.passed)}, op.passed), {tag});
    op.body = join({inner.allTags, inner.of(op.body)});
    return Plan(std::move(op));
  }

  Plan ofFixpoint(Fixpoint op) const {
    bool dependsOnRow = false;
    for (const Member& member : op.members)
      dependsOnRow |= readsAny(member.seed, tagged) || readsAny(member.step, tagged);
    Tagging inner = *this;
    if (dependsOnRow) {
      inner.tagged.merge(memberNames(op));
      for (Member& member : op.members) {
        member.relation.cells.insert(member.relation.cells.begin(), CellType{});
        member.columns.insert(member.columns.begin(), tag);
        member.seed = inner.of(member.seed);
        member.step = inner.of(member.step);
      }
    }
    op.body = inner.of(op.body);
    return Plan(std::move(op));
  }
};

}  // namespace

Plan decorrelated(const Plan& body, const RelationName& row, const Relation& rows, const Var& tag) {
  std::vector<Operand> onlyTag(rows.cells.size());
  onlyTag.front() = tag;
  const Plan allTags(Read{rows, onlyTag});
  return replaceReads(Tagging{tag, allTags, {row}}.of(body), row,
                      [&](const Read& read) { return Plan(Read{rows, read.operands}); });
}

}  // namespace trivium::sql

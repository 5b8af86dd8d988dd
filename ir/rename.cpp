#include "ir/rename.h"

#include <algorithm>
#include <map>

#include "ir/text/print.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// Renames what one node itself mentions.
struct Renamer {
  const NameMap& columns;
  const NameMap& relations;

  void name(Var& column) const { column = columns(column); }
  void name(Operand& operand) const {
    if (auto* column = std::get_if<Var>(&operand)) name(*column);
  }
  void name(Expr& expr) const {
    expr = replaceColumns(expr, [&](const Var& old) { return column(columns(old)); });
  }
  template <class T>
  void name(std::optional<T>& maybe) const {
    if (maybe) name(*maybe);
  }
  template <class T>
  void name(std::vector<T>& list) const {
    for (T& each : list) name(each);
  }
  template <class... Parts>
  void names(Parts&... parts) const {
    (name(parts), ...);
  }
  void relation(RelationName& old) const {
    if (relations) old = relations(old);
  }

  void operator()(Scan& op) const { names(op.subject, op.predicate, op.object, op.graph); }
  void operator()(Graphs& op) const { name(op.column); }
  void operator()(Read& op) const {
    relation(op.relation.name);
    name(op.operands);
  }
  void operator()(Values& op) const { name(op.columns); }
  void operator()(Join& /*op*/) const {}
  void operator()(Union& /*op*/) const {}
  void operator()(Filter& op) const { name(op.condition); }
  void operator()(Extend& op) const { names(op.column, op.value); }
  void operator()(Project& op) const { name(op.columns); }
  void operator()(Distinct& /*op*/) const {}
  void operator()(Unnest& op) const { names(op.path, op.position, op.term); }
  void operator()(External& op) const { names(op.arguments, op.outputs); }
  void operator()(Apply& op) const {
    relation(op.row);
    name(op.passed);
    if (op.kind == ApplyKind::Mark) name(op.mark);
  }
  void operator()(Aggregate& op) const {
    name(op.keys);
    for (Reduction& each : op.reductions) names(each.output, each.input, each.distinctOn);
  }
  void operator()(Order& op) const {
    for (SortKey& key : op.keys) name(key.column);
  }
  void operator()(Slice& op) const { name(op.per); }
  void operator()(Let& op) const {
    relation(op.name);
    name(op.columns);
  }
  void operator()(Fixpoint& op) const {
    for (Member& member : op.members) {
      relation(member.relation.name);
      name(member.columns);
    }
  }
  void operator()(Loop& op) const {
    for (Carried& each : op.carried) {
      relation(each.relation.name);
      name(each.columns);
    }
  }
  void operator()(Next& op) const {
    for (Replacement& each : op.replacements) name(each.columns);
  }
};

/// Hands out each name's image when it is first asked for.
class Numbering {
 public:
  /// An empty `stem` lets each name keep its own.
  explicit Numbering(std::string stem, RelationSet kept = {})
      : stem_(std::move(stem)), kept_(std::move(kept)) {}

  std::string operator()(const std::string& name) {
    if (kept_.contains(name)) return name;
    auto [entry, isNew] = images_.try_emplace(name);
    if (isNew) {
      const std::string stem = stem_.empty() ? stemOf(name) : stem_;
      do {
        const size_t use = ++uses_[stem];
        const bool plain = stem_.empty() && use == 1 && !stem.empty();
        entry->second = plain ? stem : stem + (stem_.empty() ? "." : "") + std::to_string(use);
      } while (kept_.contains(entry->second));
    }
    return entry->second;
  }

 private:
  std::string stem_;
  /// These are their own images.
  RelationSet kept_;
  std::map<std::string, std::string> images_;
  std::map<std::string, size_t> uses_;
};

/// `scope` has the new names of the relations that `plan` may read.
Plan withFreshRelations(const Plan& plan, const NameMap& columns,
                        std::map<RelationName, RelationName> scope) {
  Node node = plan.node();
  for (const RelationName& name : relationsDefinedBy(node)) scope[name] = freshName(name);
  const NameMap relations = [&](const RelationName& name) { return scope.at(name); };
  std::visit(Renamer{columns, relations}, node);
  return withMappedChildren(std::move(node), [&](const Plan& child) {
    return withFreshRelations(child, columns, scope);
  });
}

}  // namespace

Plan renameEverywhere(const Plan& plan, const NameMap& columns, const NameMap& relations) {
  Node node = plan.node();
  std::visit(Renamer{columns, relations}, node);
  return withMappedChildren(std::move(node), [&](const Plan& child) {
    return renameEverywhere(child, columns, relations);
  });
}

Plan renameVisible(const Plan& plan, const std::map<Var, Var>& names) {
  const auto isRenamed = [&](const Column& each) { return names.contains(each.name); };
  if (std::ranges::none_of(plan.schema(), isRenamed)) return plan;
  const NameMap columns = [&](const Var& name) {
    const auto found = names.find(name);
    return found == names.end() ? name : found->second;
  };
  Node node = plan.node();
  std::visit(Renamer{columns, {}}, node);
  return withMappedChildren(std::move(node),
                            [&](const Plan& child) { return renameVisible(child, names); });
}

Plan freshCopyOf(const Plan& plan) { return withMappedChildren(plan.node(), freshCopyOf); }

Query withFreshNames(Query query) {
  std::map<Var, Var> images;
  const NameMap columns = [&](const Var& name) {
    const auto [entry, isNew] = images.try_emplace(name);
    if (isNew) entry->second = freshName(name);
    return entry->second;
  };
  for (Output& output : query.outputs) output.column = columns(output.column);
  query.plan = withFreshRelations(query.plan, columns, {});
  return query;
}

std::string fingerprint(const Plan& plan, const std::vector<Var>& columns) {
  Numbering columnNumbers("v");
  Numbering relationNumbers("#");
  std::string text;
  for (const Var& name : columns) text += columnNumbers(name) + " ";
  return text +
         print(renameEverywhere(plan, std::ref(columnNumbers), [&](const RelationName& name) {
           return plan.reads(name) ? name : relationNumbers(name);
         }));
}

Query withCanonicalNames(const Query& query, bool keepStems) {
  Numbering columns(keepStems ? "" : "v");
  Numbering relations(keepStems ? "" : "r", query.plan.freeRelations());
  Query renamed = query;
  for (Output& output : renamed.outputs) output.column = columns(output.column);
  renamed.plan = renameEverywhere(query.plan, std::ref(columns), std::ref(relations));
  return renamed;
}

}  // namespace trivium::ir

#include "ir/analysis/recursion.h"

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// The plan's rows when all members are empty, and its incremental versions.
struct Derivative {
  std::vector<Plan> invariant;
  std::vector<Plan> incremental;

  void add(const Derivative& other, const PlanMap& change) {
    for (const Plan& plan : other.invariant) invariant.push_back(change(plan));
    for (const Plan& plan : other.incremental) incremental.push_back(change(plan));
  }
};

class Differentiator {
 public:
  using Result = std::optional<Derivative>;

  explicit Differentiator(const RelationSet& members) : members_(members) {}

  /// Absent unless each row that the plan gains in a round comes from a row that a member gained.
  Result of(const Plan& plan) const {
    if (!recurses(plan)) return Derivative{.invariant = {plan}};
    if (const auto* read = plan.getIf<Read>()) {
      const Relation delta{deltaOf(read->relation.name), read->relation.cells};
      return Derivative{.incremental = {Plan(Read{delta, read->operands, read->origin})}};
    }
    if (const auto* all = plan.getIf<Union>()) return ofUnion(*all, plan.schema());
    if (const auto* joined = plan.getIf<Join>()) return ofJoin(*joined);
    if (const auto* let = plan.getIf<Let>(); let && recurses(let->value)) return of(inlined(*let));
    if (plan.getIf<Aggregate>() || plan.getIf<Slice>() || plan.getIf<Loop>()) return std::nullopt;
    if (const auto* order = plan.getIf<Order>()) return of(order->input);
    if (const auto* op = plan.getIf<Apply>();
        op && op->kind == ApplyKind::Anti && recurses(op->body))
      return ofExclusion(*op);
    return throughOneChild(plan);
  }

 private:
  bool recurses(const Plan& plan) const { return readsAny(plan, members_); }

  Result ofUnion(const Union& all, const Schema& schema) const {
    Derivative sum;
    for (const Plan& input : all.inputs) {
      const Result part = of(input);
      if (!part) return std::nullopt;
      sum.add(*part, [&](const Plan& plan) { return project(plan, schema.names()); });
    }
    return sum;
  }

  Result ofJoin(const Join& joined) const {
    Derivative product;
    std::vector<Plan> invariant;
    for (size_t i = 0; i < joined.inputs.size(); ++i) {
      const Result part = of(joined.inputs[i]);
      if (!part) return std::nullopt;
      if (!part->invariant.empty()) invariant.push_back(unionOf(part->invariant));
      if (part->incremental.empty()) continue;
      std::vector<Plan> inputs = joined.inputs;
      inputs[i] = unionOf(part->incremental);
      product.incremental.push_back(join(inputs));
    }
    if (invariant.size() == joined.inputs.size()) product.invariant = {join(invariant)};
    return product;
  }

  bool onlyGrows(const Plan& plan) const {
    if (!recurses(plan) || plan.getIf<Read>()) return true;
    return (plan.getIf<Join>() || plan.getIf<Union>() || plan.getIf<Filter>() ||
            plan.getIf<Extend>() || plan.getIf<Project>() || plan.getIf<Distinct>()) &&
           std::ranges::all_of(childrenOf(plan.node()),
                               [&](const Plan& child) { return onlyGrows(child); });
  }

  /// If the body only grows, an old row that passes now has passed before.
  Result ofExclusion(Apply op) const {
    const Result input = onlyGrows(op.body) && !op.body.isVolatile() ? of(op.input) : std::nullopt;
    if (!input || !input->invariant.empty() || input->incremental.empty()) return std::nullopt;
    op.input = unionOf(input->incremental);
    return Derivative{.incremental = {Plan(std::move(op))}};
  }

  /// For operators that treat each row of one child on its own.
  Result throughOneChild(const Plan& plan) const {
    const std::vector<Plan> children = childrenOf(plan.node());
    const auto isRecursive = [&](const Plan& child) { return recurses(child); };
    if (std::ranges::count_if(children, isRecursive) != 1) return std::nullopt;
    if (const auto* applied = plan.getIf<Apply>(); applied && recurses(applied->body))
      return std::nullopt;
    if (const auto* nested = plan.getIf<Fixpoint>(); nested && !recurses(nested->body)) {
      if (!soleRead(*nested) || !recurses(nested->members.front().seed) || !linearForm(*nested))
        return std::nullopt;
    }
    const Result inner = of(*std::ranges::find_if(children, isRecursive));
    if (!inner) return std::nullopt;
    const auto around = [&](const std::vector<Plan>& parts) -> std::vector<Plan> {
      if (parts.empty()) return {};
      return {mapChildren(
          plan, [&](const Plan& child) { return recurses(child) ? unionOf(parts) : child; })};
    };
    Derivative outer{around(inner->invariant), around(inner->incremental)};
    // A nested fixpoint can have rows that its seed has no part in.
    if (const auto* nested = plan.getIf<Fixpoint>();
        nested && !recurses(nested->body) &&
        !splitStep(nested->members.front(), memberNames(*nested)).invariant.empty()) {
      return std::nullopt;
    }
    return outer;
  }

  const RelationSet& members_;
};

}  // namespace

RelationName deltaOf(const RelationName& member) { return member + "'new"; }

StepParts splitStep(const Member& member, const RelationSet& members) {
  StepParts parts;
  for (const Plan& branch : branchesOf(member.step)) {
    const Plan shaped = project(branch, member.columns);
    if (const auto derivative = Differentiator(members).of(shaped)) {
      for (const Plan& plan : derivative->invariant) parts.invariant.push_back(plan);
      for (const Plan& plan : derivative->incremental) parts.incremental.push_back(plan);
    } else {
      parts.whole.push_back(shaped);
    }
  }
  return parts;
}

std::optional<LinearForm> linearForm(const Fixpoint& fixpoint) {
  if (fixpoint.members.size() != 1 || fixpoint.members.front().keyed) return std::nullopt;
  const Member& member = fixpoint.members.front();
  const RelationName& name = member.relation.name;
  StepParts parts = splitStep(member, {name});
  // Under a bound, invariant rows arrive a round later than the seed's, and that shows.
  if (!parts.whole.empty() || (fixpoint.maxRounds && !parts.invariant.empty())) return std::nullopt;

  if (parts.invariant.empty() || !isNothing(member.seed))
    parts.invariant.insert(parts.invariant.begin(), project(member.seed, member.columns));
  LinearForm form{unionOf(parts.invariant), project(unionOf(parts.incremental), member.columns)};
  if (form.step.reads(name)) return std::nullopt;
  for (size_t i = 0; i < member.columns.size(); ++i) {
    form.stable.push_back(parts.incremental.empty() ||
                          copies(form.step, member.columns[i], deltaOf(name), i));
  }
  return form;
}

Plan inlined(const Let& let) {
  return replaceReads(let.body, let.name, [&](const Read& read) {
    return instantiate(let.value, let.columns, read.operands);
  });
}

}  // namespace trivium::ir

#include "plan/cost/growing_sizes.h"

#include <algorithm>

#include "ir/traverse.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// How many terms each column of each member can come to hold.
class Domains {
 public:
  Domains(const Fixpoint& op, Estimator& estimator, double ofComputedColumn)
      : estimator_(estimator), ofComputedColumn_(ofComputedColumn) {
    for (const Member& member : op.members) {
      terms_.try_emplace(member.relation.name);
      for (const Var& name : member.columns)
        terms_[member.relation.name].push_back(estimator.size(member.seed).distinctIn(name));
    }
    // Each count only rises, and only to one of the others.
    for (bool hasGrown = true; std::exchange(hasGrown, false);) {
      for (const Member& member : op.members) {
        for (size_t i = 0; i < member.columns.size(); ++i) {
          const double derived = termsIn(member.step, member.columns[i]);
          double& known = terms_[member.relation.name][i];
          hasGrown |= derived > known;
          known = std::max(known, derived);
        }
      }
    }
  }

  const std::vector<double>& of(const Member& member) { return terms_[member.relation.name]; }

 private:
  double termsIn(const Plan& plan, const Var& column) {
    if (!plan.schema().has(column)) return 1;
    if (const auto* read = plan.getIf<Read>(); read && terms_.contains(read->relation.name)) {
      return terms_[read->relation.name]
                   [std::ranges::find(read->operands, Operand(column)) - read->operands.begin()];
    }
    if (isLeaf(plan)) return estimator_.size(plan).distinctIn(column);
    if (const auto* op = plan.getIf<Extend>(); op && op->column == column) {
      if (const Var* source = op->value.getIf<Var>()) return termsIn(op->input, *source);
      return columnsOf(op->value).empty() ? 1 : ofComputedColumn_;
    }
    if (const auto* op = plan.getIf<Apply>(); op && op->input.schema().has(column))
      return termsIn(op->input, column);
    const bool passesOn = plan.getIf<Join>() || plan.getIf<Union>() || plan.getIf<Project>() ||
                          plan.getIf<Filter>() || plan.getIf<Extend>() || plan.getIf<Distinct>();
    std::vector<double> counts;
    for (const Plan& input : childrenOf(plan.node())) {
      if (passesOn && input.schema().has(column)) counts.push_back(termsIn(input, column));
    }
    if (counts.empty()) return ofComputedColumn_;
    return plan.getIf<Join>() ? std::ranges::min(counts) : std::ranges::max(counts);
  }

  Estimator& estimator_;
  double ofComputedColumn_;
  std::map<RelationName, std::vector<double>> terms_;
};

}  // namespace

std::vector<Size> sizesWhileGrowing(const Fixpoint& op, Estimator& estimator, const Costs& costs) {
  Domains domains(op, estimator, costs.thresholds.largeRelation);
  std::vector<Size> sizes;
  for (const Member& member : op.members) {
    Size size;
    for (size_t i = 0; i < member.columns.size(); ++i)
      size.rows = std::max(size.rows, size.distinct[member.columns[i]] = domains.of(member)[i]);
    size = scaled(std::move(size), costs.guesses.rowsPerTerm);
    size.rows = std::max(size.rows, estimator.size(member.seed).rows);
    sizes.push_back(std::move(size));
  }
  return sizes;
}

Size scaled(Size size, double factor) {
  double combinations = 1;
  for (const auto& [name, count] : size.distinct) combinations *= count;
  size.rows = std::max(1.0, std::min(size.rows * factor, combinations / 2));
  return size;
}

}  // namespace trivium::plan

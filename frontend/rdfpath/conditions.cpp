#include "frontend/rdfpath/conditions.h"

#include "frontend/rdfpath/trace.h"
#include "support/parameter.h"

namespace trivium::frontend::rdfpath {
namespace {

/// A path that leads somewhere from the same terms, without going further than it must.
Path withoutNeedlessEnd(const Path& path) {
  std::vector<Path> steps = stepsOf(path);
  while (!steps.empty()) {
    const Path last = steps.back();
    const auto* repeated = last.getIf<Repetition>();
    if (!last.getIf<OptionalPart>() && !(repeated && repeated->bounds.least == 0)) {
      if (repeated) {
        steps.back() = repetition(repeated->body, {repeated->bounds.least, repeated->bounds.least});
      }
      break;
    }
    steps.pop_back();
  }
  return sequence(steps);
}

/// Tests one term in each row of a plan, which grows by the columns that this needs.
class Testing {
 public:
  Testing(Plan rows, const Operand& term, const PlanLimit& limit)
      : rows_(std::move(rows)), term_(term), limit_(limit) {}

  const Plan& rows() const { return rows_; }

  void require(const Condition& condition) {
    const auto* connective = std::get_if<Connective>(&condition.form);
    if (connective && connective->function == Function::And) {
      for (const Condition& operand : connective->operands) require(operand);
      return;
    }
    const bool isNegated = connective && connective->function == Function::Not;
    if (const auto found = witnesses(isNegated ? connective->operands.front() : condition)) {
      rows_ = matching(isNegated ? ir::ApplyKind::Anti : ir::ApplyKind::Semi, rows_, *found);
    } else {
      const Expr holds = evaluate(condition);
      rows_ = ir::filter(rows_, holds);
    }
  }

 private:
  Expr evaluate(const Condition& condition) {
    if (const auto* value = std::get_if<ValueTest>(&condition.form)) {
      return ir::replaceColumns(value->holds, [&](const Var&) { return valueOf(term_); });
    }
    if (const auto* connective = std::get_if<Connective>(&condition.form)) {
      std::vector<Expr> operands;
      operands.reserve(connective->operands.size());
      for (const Condition& operand : connective->operands) operands.push_back(evaluate(operand));
      return ir::call(connective->function, std::move(operands));
    }
    const Var mark = ir::freshName("holds");
    const Plan found = *witnesses(condition);
    rows_ = ir::apply(
        ir::ApplyKind::Mark, rows_, [&](const Plan& row) { return ir::join({row, found}); }, mark);
    limit_.check(rows_);
    return ir::column(mark);
  }

  /// For a condition about paths: rows that join with exactly those for which it holds.
  std::optional<Plan> witnesses(const Condition& condition) const {
    std::optional<Plan> terms;
    if (const auto* leads = std::get_if<Leads>(&condition.form)) {
      const Path path = withoutNeedlessEnd(leads->path);
      if (stepsOf(path).empty()) return ir::unit();
      terms = termsLeadingOn(path);
    } else if (const auto* comparison = std::get_if<EndComparison>(&condition.form)) {
      terms = termsSatisfying(*comparison);
    }
    if (!terms) return std::nullopt;
    limit_.check(*terms);
    return ir::instantiate(*terms, {kTested}, {term_});
  }

  /// Searches backwards, so that one search serves all the terms that are tested.
  Plan termsLeadingOn(const Path& path) const {
    std::vector<Path> steps = stepsOf(reversed(path));
    TermSet start = TermSet::all();
    if (const Term* end = steps.empty() ? nullptr : requiredTerm(steps.front())) {
      start = {.terms = {*end}};
      steps.erase(steps.begin());
    }
    const Paths found = trace(start, sequence(steps),
                              {.method = Method::Reach, .limit = limit_, .wantsStandstill = true});
    return ir::select(found.rows, {{kTested, found.last()}});
  }

  Plan termsSatisfying(const EndComparison& comparison) const {
    const Var left = ir::freshName("left"), right = ir::freshName("right");
    const Plan ends = ir::join({endsOf(comparison.left, left), endsOf(comparison.right, right)});
    return ir::filter(ends,
                      compareByValue(ir::column(left), comparison.comparator, ir::column(right)));
  }

  Plan endsOf(const Path& path, const Var& end) const {
    const Paths found = trace(
        TermSet::all(), path,
        {.method = Method::Reach, .limit = limit_, .keepsFirst = true, .wantsStandstill = true});
    return ir::select(found.rows, {{kTested, found.termAt(1)}, {end, found.last()}});
  }

  Plan rows_;
  const Operand& term_;
  const PlanLimit& limit_;
};

/// The constant, if `step` tests nothing but `comparison` with one.
const Term* comparedTerm(const Path& step, Function comparison) {
  const auto* tested = step.getIf<Test>();
  const auto* value = tested ? std::get_if<ValueTest>(&tested->condition->form) : nullptr;
  const auto* pair = value ? value->holds.argumentsOf(comparison) : nullptr;
  return pair ? pair->back().getIf<Term>() : nullptr;
}

}  // namespace

Plan keepWhere(const Plan& rows, const Operand& term, const Condition& condition,
               const PlanLimit& limit) {
  Testing testing(rows, term, limit);
  testing.require(condition);
  return ir::project(testing.rows(), rows.schema().names());
}

const Term* requiredTerm(const Path& step) { return comparedTerm(step, Function::SameTerm); }

bool requiresOneValue(const Path& step) {
  const Term* value = comparedTerm(step, Function::TotalEqual);
  return requiredTerm(step) || (value && isParameter(*value));
}

}  // namespace trivium::frontend::rdfpath

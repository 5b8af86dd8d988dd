// Joins by `<` and by bands. One part is sorted by the value that it has to offer, and each row of
// the rest looks up a range in it. The conditions still decide.

#include <algorithm>
#include <array>
#include <limits>

#include "ir/build.h"
#include "plan/choose/storing.h"
#include "plan/joins/joins.h"

namespace trivium::plan {

using namespace ir;

namespace {

using End = resource::Ranges::End;

/// What a condition says about `value`.
struct Limit {
  Expr value;
  bool isUpper;
  End end;
  choice::Between::Bound bound;
};

/// A term of a sum that is not above zero.
struct Summand {
  Expr value;
  bool isAdded;

  Expr with(bool sign) const { return sign == isAdded ? value : call(Function::Negate, {value}); }
};

void addLimits(const Expr& less, const Expr& more, End end, std::vector<Limit>& limits) {
  limits.push_back({less, true, end, {more}});
  limits.push_back({more, false, end, {less}});
  if (const auto* inner = less.argumentsOf(Function::Abs)) {
    if (const auto* sides = inner->front().argumentsOf(Function::Subtract)) {
      addLimits(inner->front(), more, end, limits);
      addLimits(call(Function::Subtract, {sides->back(), sides->front()}), more, end, limits);
    }
  }
  // A sum of two on one side can be solved for either.
  for (const bool isOnLeft : {true, false}) {
    const Expr& side = isOnLeft ? less : more;
    const auto* added = side.argumentsOf(Function::Add);
    const auto* pair = added ? added : side.argumentsOf(Function::Subtract);
    if (!pair) continue;
    const std::array<Summand, 2> own = {
        {{pair->front(), isOnLeft}, {pair->back(), isOnLeft == (added != nullptr)}}};
    const Summand other{isOnLeft ? more : less, !isOnLeft};
    for (size_t i = 0; i < own.size(); ++i) {
      const bool isUpper = own[i].isAdded;
      limits.push_back(
          {own[i].value, isUpper, End::NearSum, {other.with(!isUpper), own[1 - i].with(!isUpper)}});
    }
  }
}

std::vector<Limit> limitsIn(const std::vector<Expr>& conditions) {
  using enum Function;
  std::vector<Limit> limits;
  for (const Expr& condition : conditions) {
    for (const Function each : {Less, LessOrEqual, TotalLess, TotalLessOrEqual}) {
      const auto* sides = condition.argumentsOf(each);
      if (sides && !isVolatile(condition))
        addLimits(sides->front(), sides->back(),
                  each == Less || each == TotalLess ? End::Excluded : End::Included, limits);
    }
  }
  std::erase_if(limits, [](const Limit& each) { return columnsOf(each.value).empty(); });
  return limits;
}

/// A join in two parts that share only keys.
struct Cut {
  Plan sorted, rest;
  std::vector<Var> keys;
  std::optional<Limit> lower, upper;
};

/// The `sorted` part is what hangs on the columns of `value`, other than by those in `barrier`.
std::optional<Cut> cutFor(const Expr& value, const std::vector<Plan>& inputs, const VarSet& start,
                          const VarSet& barrier) {
  VarSet reached = columnsOf(value);
  std::vector<Plan> sorted;
  std::vector<Plan> rest = inputs;
  const auto takes = [&](const Plan& input) {
    if (std::ranges::none_of(input.schema(), [&](const Column& each) {
          return reached.contains(each.name) && !barrier.contains(each.name);
        }))
      return false;
    sorted.push_back(input);
    reached.merge(input.schema().nameSet());
    return true;
  };
  while (std::erase_if(rest, takes) > 0) {
  }
  if (sorted.empty() || rest.empty()) return std::nullopt;
  Cut cut{join(sorted), join(rest)};
  for (const Var& name : reached) {
    const bool isShared = cut.rest.schema().has(name);
    if (!cut.sorted.schema().has(name)) return std::nullopt;
    if (!isShared && !start.contains(name)) continue;
    if (cut.sorted.schema().typeOf(name) != CellType{} ||
        (isShared && cut.rest.schema().typeOf(name) != CellType{}))
      return std::nullopt;
    cut.keys.push_back(name);
  }
  return cut;
}

/// Takes an end on each side that the rest decides. Returns whether there is any.
bool takeEnds(Cut& cut, const Expr& value, const std::vector<Limit>& limits) {
  for (const Limit& each : limits) {
    VarSet columns = columnsOf(each.bound.base);
    columns.merge(columnsOf(each.bound.offset));
    const auto isInRest = [&](const Var& name) { return cut.rest.schema().has(name); };
    std::optional<Limit>& taken = each.isUpper ? cut.upper : cut.lower;
    if (each.value == value && !columns.empty() && std::ranges::all_of(columns, isInRest) &&
        (!taken || taken->end == End::NearSum))
      taken = each;
  }
  return cut.lower || cut.upper;
}

class RangeJoin {
 public:
  RangeJoin(Chooser& chooser, const std::vector<Expr>& conditions, const VarSet& start,
            const Request& request)
      : chooser_(chooser), conditions_(conditions), start_(start), request_(request) {}

  bool canSort(const Cut& cut) const {
    return !chooser_.catalog.readsRow(cut.sorted) && !chooser_.properties.mustStream(cut.sorted) &&
           !chooser_.estimator.reads(cut.sorted, Role::Delta) && !cut.sorted.isVolatile();
  }

  double costOf(const Cut& cut) const {
    const RowCosts& perRow = chooser_.costs.perRow;
    const double calls = request_.site.calls;
    return chooser_.model.cost(cut.sorted, {}) + perRow.sort * chooser_.size(cut.sorted).rows +
           chooser_.model.costOfCalls(cut.rest, start_, calls) +
           chooser_.expectedRows(cut.rest, {request_.site, startOf(cut.rest)}) *
               (perRow.sort + rowsInRange(cut));
  }

  Decision decide(const Cut& cut) const {
    std::vector<Expr> left = conditions_;
    const auto tested = [&](const Plan& part) {
      const std::vector<Expr> own = conditionsOn(part, left);
      std::erase_if(left, [&](const Expr& each) { return std::ranges::count(own, each) > 0; });
      return filter(part, allOf(own));
    };
    choice::Between between = sortedPart(cut, tested(cut.sorted));
    JoinSteps steps(chooser_, choice::Join::Method::Pairwise, start_, request_.site);
    steps.loopOver(tested(cut.rest), {.stopsEarly = request_.stopsEarly});
    steps.add({std::move(between)});
    steps.site.calls *= rowsInRange(cut);
    for (const Expr& condition : left) steps.add({choice::Keep{condition}});
    return std::move(steps).finish(request_);
  }

 private:
  VarSet startOf(const Plan& part) const {
    VarSet own = start_;
    std::erase_if(own, [&](const Var& name) { return !part.schema().has(name); });
    return own;
  }

  double rowsInRange(const Cut& cut) const {
    const Guesses& guess = chooser_.costs.guesses;
    return chooser_.size(cut.sorted).rowsPer({cut.keys.begin(), cut.keys.end()}) *
           (cut.lower && cut.upper ? guess.equality : guess.condition);
  }

  choice::Between sortedPart(const Cut& cut, const Plan& plan) const {
    Catalog& catalog = chooser_.catalog;
    const size_t depth = catalog.depthOf(plan);
    Decision rows = chooser_.choose(plan, {.endsPipeline = true});
    choice::Between between{.keys = cut.keys, .rowsPerCall = rowsInRange(cut)};
    std::vector<Expr> values = expressionsFor(cut.keys);
    std::vector<CellType> cells(cut.keys.size());
    values.push_back((cut.lower ? cut.lower : cut.upper)->value);
    cells.push_back({Type::Value, true});
    for (const Column& each : rows.traits.columns) {
      if (std::ranges::count(cut.keys, each.name) > 0) continue;
      between.columns.push_back(each);
      values.push_back(column(each.name));
      cells.push_back(each.cell);
    }
    const double size = rows.rows;
    resource::Ranges spec{catalog.declare(resource::Table{}, cells, depth, size).id,
                          static_cast<uint32_t>(cut.keys.size())};
    catalog.add(depth, choice::Fill{std::move(rows), {{spec.table, std::move(values)}}});
    if (cut.lower) std::tie(spec.lower, between.lower) = std::tie(cut.lower->end, cut.lower->bound);
    if (cut.upper) std::tie(spec.upper, between.upper) = std::tie(cut.upper->end, cut.upper->bound);
    between.ranges = catalog.declare(spec, std::move(cells), depth, size).id;
    catalog.add(depth, choice::Derive{between.ranges});
    return between;
  }

  Chooser& chooser_;
  const std::vector<Expr>& conditions_;
  const VarSet& start_;
  const Request& request_;
};

}  // namespace

std::optional<Decision> joinByRanges(Chooser& chooser, const Plan& plan,
                                     const std::vector<Expr>& conditions, const VarSet& start,
                                     const Request& request) {
  const std::vector<Limit> limits = limitsIn(conditions);
  const std::vector<Plan>& inputs = plan.getIf<Join>()->inputs;
  if (limits.empty() || plan.size() > chooser.costs.effort.reshapedPlan ||
      chooser.options.reduction == Reduce::Off)
    return std::nullopt;
  double least = chooser.options.reduction == Reduce::On
                     ? std::numeric_limits<double>::infinity()
                     : chooser.model.costOfCalls(plan, start, request.site.calls) -
                           chooser.costs.thresholds.morePipelines;
  if (least < 0) return std::nullopt;
  std::vector<VarSet> barriers = {start};
  for (const Column& each : plan.schema()) barriers.emplace_back(start).insert(each.name);

  const RangeJoin method(chooser, conditions, start, request);
  std::optional<Cut> best;
  for (const Limit& limit : limits) {
    if (&*std::ranges::find(limits, limit.value, &Limit::value) != &limit) continue;
    for (const VarSet& barrier : barriers) {
      std::optional<Cut> cut = cutFor(limit.value, inputs, start, barrier);
      if (!cut || !takeEnds(*cut, limit.value, limits) || !method.canSort(*cut) ||
          typeOf(limit.value, cut->sorted.schema()).type == Type::Path)
        continue;
      if (const double cost = method.costOf(*cut); cost < least) {
        least = cost;
        best = std::move(cut);
      }
    }
  }
  return best ? std::optional(method.decide(*best)) : std::nullopt;
}

}  // namespace trivium::plan

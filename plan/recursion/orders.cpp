// The join orders that a rule might need. Each is the best one if some guess is wrong: about the
// size of the growing relations, about all sizes, about what best follows the new rows, or that
// these should come first.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/rename.h"
#include "ir/traverse.h"
#include "plan/choose/access.h"
#include "plan/cost/growing_sizes.h"
#include "plan/cost/join_order.h"
#include "plan/recursion/rule_body.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

class OrderFinder {
 public:
  using Order = std::vector<size_t>;

  OrderFinder(Chooser& chooser, const RuleBody& body) : chooser_(chooser), body_(body) {}

  JoinOrder best(Order first = {}) const { return bestOf(body_.inputs, std::move(first)); }

  Order bestIfScaled(const std::vector<const Head*>& growing, double factor) const {
    const auto assume = [&](const Head& head, const Size& size) {
      chooser_.estimator.define(head.member.relation.name, size, head.member.columns);
    };
    for (const Head* head : growing) assume(*head, scaled(head->size, factor));
    std::vector<Plan> inputs = body_.inputs;
    for (Plan& input : inputs) input = chooser_.catalog.isFixed(input) ? input : freshCopyOf(input);
    Order order = bestOf(inputs, {}).inputs;
    for (const Head* head : growing) assume(*head, head->size);
    return order;
  }

  /// Trusts no size: next comes the input with the fewest open columns, and a growing one last.
  Order mostBound(Order order) const {
    VarSet bound;
    const auto isKnownOperand = [&](const Operand& operand) { return isKnown(operand, bound); };
    const auto rank = [&](size_t at) {
      const Plan& input = body_.inputs[at];
      const std::vector<Var> names = input.schema().names();
      const std::vector<Operand> operands = input.getIf<Read>() || input.getIf<Scan>()
                                                ? operandsOf(input)
                                                : std::vector<Operand>(names.begin(), names.end());
      const auto keys = std::ranges::count_if(names, isKnownOperand);
      const auto open = std::ssize(operands) - std::ranges::count_if(operands, isKnownOperand);
      return std::tuple(keys == 0 && !names.empty(), keys == std::ssize(names) ? 0 : open,
                        isGrowing(chooser_.catalog, input));
    };
    for (auto next = order.begin() + 1; next != order.end(); ++next) {
      bound.merge(body_.inputs[*(next - 1)].schema().nameSet());
      const auto best = std::ranges::min_element(next, order.end(), {}, rank);
      std::rotate(next, best, best + 1);
    }
    return order;
  }

  /// The cheaper first.
  std::vector<Order> withOtherSecond(const Order& usual) const {
    std::vector<JoinOrder> found;
    for (size_t input = 0; input < body_.inputs.size(); ++input) {
      if (input != delta_ && input != usual[1] &&
          body_.inputs[input].schema().overlaps(body_.inputs[delta_].schema()))
        found.push_back(best({delta_, input}));
    }
    std::ranges::sort(found, {},
                      [](const JoinOrder& each) { return std::tie(each.cost, each.inputs); });
    std::vector<Order> orders;
    orders.reserve(found.size());
    for (const JoinOrder& each : found) orders.push_back(each.inputs);
    return orders;
  }

  /// If the new rows are many, it pays to go through all keys of the head and look them up.
  std::optional<Order> fromKey() const {
    const auto* delta = body_.inputs[delta_].getIf<Read>();
    if (!body_.key || !delta || body_.inputs[delta_].schema().has(*body_.key) ||
        delta->operands.size() != 2 || !std::holds_alternative<Var>(delta->operands.front()))
      return std::nullopt;
    for (size_t at = 0; at < body_.inputs.size(); ++at) {
      const Plan& input = body_.inputs[at];
      if (!input.schema().has(*body_.key)) continue;
      const bool comesByKey = isGrowing(chooser_.catalog, input)
                                  ? operandsOf(input).front() == Operand(*body_.key)
                                  : isSortable(chooser_, input);
      if (comesByKey && input.schema().has(std::get<Var>(delta->operands.front())))
        return best({at, delta_}).inputs;
    }
    return std::nullopt;
  }

  Plan joinIn(const Order& order) const {
    std::vector<Plan> inputs;
    // A table comes by key only through its index.
    if (const Plan& first = body_.inputs[order.front()]; isSortable(chooser_, first))
      inputs.push_back(distinct(ignoringAllBut(first, {body_.key.value()})));
    for (const size_t input : order) inputs.push_back(body_.inputs[input]);
    const Plan joined(Join{std::move(inputs)});
    chooser_.ordered.emplace(joined.identity(), joined);
    return filter(joined, allOf(body_.conditions));
  }

 private:
  JoinOrder bestOf(const std::vector<Plan>& inputs, Order first) const {
    return orderJoin(inputs, body_.conditions, {}, 1, chooser_.model,
                     {.duplicatesMatter = false, .first = std::move(first), .isHasty = true});
  }

  Chooser& chooser_;
  const RuleBody& body_;
  size_t delta_ = body_.delta;
};

}  // namespace

std::vector<Plan> otherOrdersOf(Chooser& chooser, const Proposal& rule,
                                const std::vector<const Head*>& growing, bool wantsUsual) {
  const std::optional<RuleBody> body = bodyOf(chooser, rule.rows, rule.key);
  if (!body) return {};
  const OrderFinder finder(chooser, *body);
  const OrderFinder::Order usual = finder.best().inputs;
  std::vector<OrderFinder::Order> orders;
  const auto hasRoom = [&] { return orders.size() + 1 < chooser.costs.effort.ways; };
  const auto add = [&](const OrderFinder::Order& order) {
    if (hasRoom() && (wantsUsual || order != usual) && std::ranges::count(orders, order) == 0)
      orders.push_back(order);
  };
  if (const auto order = finder.fromKey()) add(*order);
  add(usual);
  if (body->inputs.size() > 2) {
    add(finder.mostBound(usual));
    const double surprise = chooser.costs.ratios.surprise;
    for (const double factor : {surprise, 1 / surprise}) {
      if (hasRoom() && !growing.empty()) add(finder.bestIfScaled(growing, factor));
    }
    if (hasRoom()) std::ranges::for_each(finder.withOtherSecond(usual), add);
  }
  std::vector<Plan> plans;
  plans.reserve(orders.size());
  for (const OrderFinder::Order& order : orders)
    plans.push_back(withBody(rule.rows, finder.joinIn(order)));
  return plans;
}

}  // namespace trivium::plan

#include "ir/analysis/best_values.h"

#include <algorithm>
#include <array>

#include "ir/traverse.h"

namespace trivium::ir {
namespace {

class Following {
 public:
  using Result = std::optional<VarSet>;

  explicit Following(const Preferences& preferences) : preferences_(preferences) {}

  Result of(const Plan& plan) const {
    const auto isRead = [&](const auto& entry) { return plan.reads(entry.first); };
    if (std::ranges::none_of(preferences_.positions, isRead)) return VarSet();
    if (const auto* read = plan.getIf<Read>()) return ofRead(*read);
    if (plan.getIf<Join>() || plan.getIf<Union>()) return ofInputs(plan);
    const std::vector<Plan> children = childrenOf(plan.node());
    Result followers = of(children.front());
    if (!followers) return std::nullopt;
    if (const auto* op = plan.getIf<Filter>()) {
      const auto survives = [&](const Expr& each) { return passesBetter(each, *followers); };
      return std::ranges::all_of(conjunctsOf(op->condition), survives) ? followers : std::nullopt;
    }
    if (const auto* op = plan.getIf<Extend>()) {
      if (!rises(op->value, *followers)) return std::nullopt;
      if (depends(op->value, *followers)) followers->insert(op->column);
      return followers;
    }
    if (const auto* op = plan.getIf<Apply>()) {
      const auto isSeen = [&](const Var& name) {
        return op->body.schema().has(name) || std::ranges::count(op->passed, name) > 0;
      };
      const auto isInBody = [&](const auto& entry) { return op->body.reads(entry.first); };
      const bool isApart = std::ranges::none_of(*followers, isSeen) &&
                           std::ranges::none_of(preferences_.positions, isInBody);
      return isApart ? followers : std::nullopt;
    }
    if (!plan.getIf<Project>() && !plan.getIf<Distinct>()) return std::nullopt;
    std::erase_if(*followers, [&](const Var& name) { return !plan.schema().has(name); });
    return followers;
  }

 private:
  Result ofRead(const Read& read) const {
    const Operand& operand = read.operands[preferences_.positions.at(read.relation.name)];
    if (std::holds_alternative<Ignored>(operand)) return VarSet();
    const auto* name = std::get_if<Var>(&operand);
    return name && std::ranges::count(read.operands, operand) == 1 ? Result({*name}) : std::nullopt;
  }

  Result ofInputs(const Plan& plan) const {
    const std::vector<Plan> inputs = childrenOf(plan.node());
    VarSet all;
    for (const Plan& input : inputs) {
      const Result own = of(input);
      if (!own) return std::nullopt;
      all.insert(own->begin(), own->end());
    }
    const auto isJoinedOn = [&](const Var& name) {
      return std::ranges::count_if(inputs,
                                   [&](const Plan& each) { return each.schema().has(name); }) > 1;
    };
    return plan.getIf<Join>() && std::ranges::any_of(all, isJoinedOn) ? std::nullopt : Result(all);
  }

  static bool depends(const Expr& expr, const VarSet& followers) {
    return std::ranges::any_of(columnsOf(expr),
                               [&](const Var& name) { return followers.contains(name); });
  }

  /// Whether it never falls when the followers rise. Machine arithmetic is taken not to overflow.
  static bool rises(const Expr& expr, const VarSet& followers) {
    const auto* applied = expr.getIf<Call>();
    if (!applied || !depends(expr, followers)) return true;
    const std::vector<Expr>& arguments = applied->arguments;
    const auto isRising = [&](const Expr& each) { return rises(each, followers); };
    using enum Function;
    switch (applied->function) {
      case Add:
      case WrappingAdd:
      case Least:
      case Greatest:
      case Intern:
      case Signed32:
      case Unsigned32: return std::ranges::all_of(arguments, isRising);
      case Subtract:
      case WrappingSubtract: return isRising(arguments[0]) && !depends(arguments[1], followers);
      case BitOr: return isRising(arguments[0]) && arguments[1] == integer(0);
      default: return false;
    }
  }

  /// Whether a row with better followers passes if one with worse ones does.
  bool passesBetter(const Expr& condition, const VarSet& followers) const {
    if (!depends(condition, followers)) return true;
    if (const auto* tested = condition.argumentsOf(Function::Bound))
      return rises(tested->front(), followers);
    const size_t moving = preferences_.best == Reducer::Min ? 0 : 1;
    using enum Function;
    return std::ranges::any_of(std::array{Less, LessOrEqual, TotalLess, TotalLessOrEqual},
                               [&](Function comparison) {
                                 const auto* sides = condition.argumentsOf(comparison);
                                 return sides && rises((*sides)[moving], followers) &&
                                        !depends((*sides)[1 - moving], followers);
                               });
  }

  const Preferences& preferences_;
};

}  // namespace

std::optional<VarSet> followersOf(const Plan& plan, const Preferences& preferences) {
  return Following(preferences).of(plan);
}

bool stepsFollow(const Fixpoint& fixpoint, const Preferences& preferences) {
  return std::ranges::all_of(fixpoint.members, [&](const Member& member) {
    std::optional<VarSet> followers = followersOf(member.step, preferences);
    if (!followers) return false;
    if (const auto own = preferences.positions.find(member.relation.name);
        own != preferences.positions.end())
      followers->erase(member.columns[own->second]);
    return std::ranges::none_of(member.columns,
                                [&](const Var& name) { return followers->contains(name); });
  });
}

bool settlesInAnyOrder(const Fixpoint& fixpoint) {
  std::optional<Preferences> preferences;
  for (const Member& member : fixpoint.members) {
    if (!member.keyed) continue;
    if (!member.keyed->replacesRows()) return false;
    if (!preferences) preferences = Preferences{.best = member.keyed->reducer()};
    if (preferences->best != member.keyed->reducer()) return false;
    preferences->positions.emplace(member.relation.name, member.keyColumns());
  }
  return preferences && !fixpoint.maxRounds && stepsFollow(fixpoint, *preferences);
}

}  // namespace trivium::ir

#include "frontend/datalog/lower/best_rows.h"

#include <algorithm>
#include <set>
#include <span>

#include "frontend/datalog/traverse.h"
#include "ir/build.h"

namespace trivium::frontend::datalog {

using ir::Plan;

std::optional<Preference> preferenceOf(const Rule& subsumption) {
  const Body& body = subsumption.body;
  const auto found = std::ranges::find_if(
      body, [](const Literal& each) { return std::holds_alternative<Constraint>(each.form); });
  const auto isOwnAtom = [&](const Literal& each) {
    const auto* atom = std::get_if<Atom>(&each.form);
    return atom && atom->relation == subsumption.relation;
  };
  if (body.size() != 3 || found == body.end() || std::ranges::count_if(body, isOwnAtom) != 2)
    return std::nullopt;
  const auto& [comparator, left, right] = std::get<Constraint>(found->form);
  const bool isLess = comparator == Comparator::Less || comparator == Comparator::LessOrEqual;
  const bool isStrict = comparator == Comparator::Less || comparator == Comparator::Greater;
  if ((!isLess && !isStrict && comparator != Comparator::GreaterOrEqual) || left.type == kFloat)
    return std::nullopt;

  const size_t width = subsumption.head.size();
  Preference preference{.column = width,
                        .isOfIntegers = left.type == kNumber || left.type == kUnsigned};
  std::set<VariableId> seen;
  for (size_t i = 0; i < width; ++i) {
    const auto loser = asVariable(subsumption.head[i]);
    const auto winner = asVariable((*subsumption.dominator)[i]);
    if (!loser || !winner || !seen.insert(*loser).second) return std::nullopt;
    if (loser == winner) {
      preference.key.push_back(i);
      continue;
    }
    if (!seen.insert(*winner).second) return std::nullopt;
    const bool isWinnerLeft = asVariable(left) == winner && asVariable(right) == loser;
    if (!isWinnerLeft && (asVariable(left) != loser || asVariable(right) != winner)) continue;
    preference.column = i;
    preference.prefersLess = isWinnerLeft == isLess;
  }
  // Rows that tie and differ elsewhere would delete each other.
  const bool mayTie = !isStrict && preference.key.size() + 1 < width;
  const bool needsKey = !preference.isOfIntegers || width > 1;
  if (preference.column == width || (preference.key.empty() && needsKey) || mayTie)
    return std::nullopt;
  return preference;
}

/// The first column is the key, by which a growing relation is looked up: the one column that makes
/// it up, or else a tuple of those.
StandIn historyOf(const ir::Member& original, const Preference& preference) {
  const std::vector<ir::Var>& columns = original.columns;
  ir::Member member = original;
  ir::Var key = columns[preference.key.front()];
  if (preference.key.size() > 1) {
    std::vector<ir::Expr> fields;
    fields.reserve(preference.key.size());
    for (const size_t position : preference.key) fields.push_back(ir::column(columns[position]));
    const ir::Expr tuple = ir::call(Function::MakeTuple, fields);
    const ir::Expr value =
        ir::call(Function::Intern, {ir::call(Function::Coalesce, {tuple, fields.front()})});
    key = ir::freshName("key");
    member.seed = ir::extend(member.seed, key, value);
    member.step = ir::extend(member.step, key, value);
  }
  std::erase(member.columns, key);
  member.columns.insert(member.columns.begin(), key);
  member.relation = {ir::freshName(original.relation.name),
                     std::vector<ir::CellType>(member.columns.size())};

  const ir::Var& compared = columns[preference.column];
  const ir::Var rival = ir::freshName("rival");
  ir::Read rivals{member.relation, {key}};
  for (const ir::Var& name : std::span(member.columns).subspan(1))
    rivals.operands.push_back(name == compared ? ir::Operand(rival) : ir::Ignored{});
  std::vector sides = {ir::column(rival), ir::column(compared)};
  if (!preference.prefersLess) std::swap(sides[0], sides[1]);
  return {member, ir::apply(ir::ApplyKind::Anti, ir::read(member.relation, member.columns),
                            [&](const Plan& row) {
                              return ir::filter(ir::join({row, Plan(rivals)}),
                                                ir::call(Function::Less, sides));
                            })};
}

}  // namespace trivium::frontend::datalog

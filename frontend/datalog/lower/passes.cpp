#include "frontend/datalog/lower/passes.h"

#include <ranges>

#include "ir/analysis/recursion.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::frontend::datalog {

using ir::Plan;

namespace {

class PassBuilder {
 public:
  explicit PassBuilder(const std::vector<RestrictedMember>& members) : members_(members) {
    for (const RestrictedMember& each : members) {
      const ir::RelationName& name = each.member.relation.name;
      names_.insert(name);
      grownNames_.emplace(name, ir::freshName(name));
    }
  }

  Plan build(const std::string& label, const Plan& body) {
    for (const RestrictedMember& each : members_) grow(each);
    for (const RestrictedMember& each : members_) prune(each);
    limits_.push_back(ir::unionOf(gains_));
    Plan pass(ir::Next{replacements_, ir::join(limits_)});
    for (ir::Let let : std::views::reverse(lets_)) {
      let.body = pass;
      pass = Plan(std::move(let));
    }
    return Plan(ir::Loop{.label = label, .carried = carried_, .pass = pass, .body = body});
  }

 private:
  static Plan readAs(const ir::RelationName& name, const ir::Member& member) {
    return ir::read({name, member.relation.cells}, member.columns);
  }
  static Plan noRowsOf(const ir::Member& member) { return Plan(ir::Values{member.columns}); }
  static Plan without(const Plan& rows, const Plan& others) {
    return ir::matching(ir::ApplyKind::Anti, rows, others);
  }

  Plan let(const ir::RelationName& name, const ir::Member& member, const Plan& value) {
    lets_.push_back({name, member.columns, value, ir::unit()});
    return readAs(name, member);
  }

  void carry(const ir::RelationName& name, const ir::Member& member, const Plan& initial,
             const Plan& next) {
    carried_.push_back({{name, member.relation.cells}, member.columns, initial});
    replacements_.push_back({member.columns, next});
  }

  /// Names the member with the rows that this pass admits, and as its delta those rows alone.
  void grow(const RestrictedMember& restricted) {
    const ir::Member& member = restricted.member;
    const ir::RelationName waiting = ir::freshName("waiting");
    const Plan old = readAs(member.relation.name, member);
    ir::StepParts parts = ir::splitStep(member, names_);
    parts.invariant.push_back(member.seed);
    std::vector<Plan> derived = parts.incremental;
    derived.insert(derived.end(), parts.whole.begin(), parts.whole.end());
    derived.push_back(readAs(waiting, member));

    Plan rows = ir::distinct(ir::unionOf(derived));
    std::vector<std::vector<ir::Var>> keys;
    for (const std::vector<size_t>& positions : restricted.choiceKeys) {
      std::vector<ir::Var>& key = keys.emplace_back();
      for (const size_t position : positions) key.push_back(member.columns[position]);
      rows = without(rows, ir::project(old, key));
    }
    if (keys.empty()) rows = without(rows, old);
    // A row may lose by one key to a row that then loses by another, so it tries again.
    if (keys.size() > 1) rows = let(ir::freshName("open"), member, rows);
    carry(waiting, member, ir::unionOf(parts.invariant), keys.size() > 1 ? rows : noRowsOf(member));
    for (const std::vector<ir::Var>& key : keys) rows = Plan(ir::Slice{rows, 0, 1, key});

    const ir::RelationName& grown = grownNames_.at(member.relation.name);
    let(grown, member, ir::unionOf({old, let(ir::deltaOf(grown), member, rows)}));
  }

  void prune(const RestrictedMember& restricted) {
    const ir::Member& member = restricted.member;
    const ir::RelationName& name = member.relation.name;
    Plan gained = readAs(ir::deltaOf(grownNames_.at(name)), member);
    Plan all = ir::unionOf({readAs(name, member), gained});
    if (restricted.dominated) {
      const Plan deleted = let(ir::freshName("dominated"), member, newlyDominated(restricted));
      gained = without(gained, deleted);
      all = without(all, deleted);
    }
    const Plan initial = restricted.exempt.value_or(noRowsOf(member));
    carry(name, member, initial, all);
    carry(ir::deltaOf(name), member, initial, gained);
    gains_.push_back(ir::project(gained, {}));
    if (!restricted.sizeLimit) return;
    const ir::Var size = ir::freshName("size");
    const ir::Expr limit =
        ir::integer(static_cast<int64_t>(std::min<size_t>(*restricted.sizeLimit, INT64_MAX)));
    limits_.push_back(ir::filter(Plan(ir::Aggregate{all, {}, {{size, Reducer::Count}}}),
                                 ir::call(Function::Less, {ir::column(size), limit})));
  }

  /// The pass before has left no row dominated, so only what involves a new row is tested.
  Plan newlyDominated(const RestrictedMember& restricted) const {
    ir::Member test = restricted.member;
    test.step = *restricted.dominated;
    ir::RelationSet grown;
    for (const auto& [name, grownName] : grownNames_) {
      grown.insert(grownName);
      test.step = ir::replaceReads(test.step, name, [&](const ir::Read& read) {
        return Plan(ir::Read{{grownName, read.relation.cells}, read.operands});
      });
    }
    if (restricted.exempt) return test.step;
    const ir::StepParts parts = ir::splitStep(test, grown);
    std::vector<Plan> tests = parts.incremental;
    tests.insert(tests.end(), parts.whole.begin(), parts.whole.end());
    return ir::unionOf(tests);
  }

  const std::vector<RestrictedMember>& members_;
  ir::RelationSet names_;
  std::map<ir::RelationName, ir::RelationName> grownNames_;
  std::vector<ir::Let> lets_;
  std::vector<ir::Carried> carried_;
  std::vector<ir::Replacement> replacements_;
  /// The loop goes on if any of the first has a row, and each of the second.
  std::vector<Plan> gains_, limits_;
};

}  // namespace

Plan inPasses(const std::string& label, const std::vector<RestrictedMember>& members,
              const Plan& body) {
  return PassBuilder(members).build(label, body);
}

}  // namespace trivium::frontend::datalog

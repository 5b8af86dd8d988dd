// No estimate is good for a relation that is still growing, and no one join order is right for all
// rounds. So a rule gets several ways to its rows, which the runtime compares on the real data.

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/traverse.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Adds the relations without whose rows the plan has none.
void collectNeeds(const Plan& plan, RelationSet& needs) {
  if (const auto* read = plan.getIf<Read>()) needs.insert(read->relation.name);
  if (const auto* op = plan.getIf<Apply>()) collectNeeds(op->input, needs);
  if (plan.getIf<Join>() || plan.getIf<Project>() || plan.getIf<Filter>() || plan.getIf<Extend>() ||
      plan.getIf<Distinct>()) {
    for (const Plan& input : childrenOf(plan.node())) collectNeeds(input, needs);
  }
}

bool nests(const choice::Statement& statement) {
  return std::holds_alternative<choice::Rounds>(statement) ||
         std::holds_alternative<choice::Passes>(statement);
}

class WayChooser {
 public:
  WayChooser(Chooser& chooser, const std::vector<Head>& members) : chooser_(chooser) {
    for (const Head& head : members) {
      heads_[head.member.relation.name] = heads_[deltaOf(head.member.relation.name)] = &head;
    }
  }

  void add(const Proposal& rule, choice::Rounds& rounds) {
    choice::Block usual = wayOf(rule, propose);
    if (std::ranges::any_of(usual, nests)) {
      for (choice::Statement& each : usual) catalog_.add(catalog_.depth(), std::move(each));
      return;
    }
    if (usual.empty()) return;
    const bool isStaged = usual.size() > 1;
    choice::Rule& added = rounds.rules.emplace_back(choice::Rule{needsOf(rule.rows)});
    added.ways.push_back(std::move(usual));
    std::vector<const Head*> growing;
    for (const RelationName& name : rule.rows.freeRelations()) {
      if (heads_.contains(name) && !isDelta(name)) growing.push_back(heads_.at(name));
    }
    for (const Plan& rows : otherOrdersOf(chooser_, rule, growing, isStaged))
      added.ways.push_back(wayOf({rows, rule.targets}, proposeAtOnce));
  }

 private:
  bool isDelta(const RelationName& name) const {
    return name != heads_.at(name)->member.relation.name;
  }
  ResourceId relationOf(const RelationName& name) const {
    return isDelta(name) ? heads_.at(name)->gains : heads_.at(name)->placed.id;
  }

  std::vector<ResourceId> needsOf(const Plan& rows) const {
    RelationSet names;
    collectNeeds(rows, names);
    std::vector<ResourceId> needs;
    for (const RelationName& name : names) {
      if (heads_.contains(name))
        needs.insert(isDelta(name) ? needs.begin() : needs.end(), relationOf(name));
    }
    return needs;
  }

  /// The members count as filled by the way's own block, so that whatever it stores of them goes
  /// there.
  choice::Block wayOf(const Proposal& rule,
                      void (*addStatements)(Chooser&, const Proposal&, choice::Block&)) {
    catalog_.openBlock();
    for (const RelationName& name : rule.rows.freeRelations()) {
      if (!heads_.contains(name)) continue;
      catalog_.offer(name, {relationOf(name), heads_.at(name)->placed.columns, catalog_.depth(),
                            !isDelta(name)});
    }
    choice::Block last;
    addStatements(chooser_, rule, last);
    choice::Block way = catalog_.closeBlock();
    std::ranges::move(last, std::back_inserter(way));
    return way;
  }

  Chooser& chooser_;
  Catalog& catalog_ = chooser_.catalog;
  /// By the name of a member, and by that of its new rows.
  std::map<RelationName, const Head*> heads_;
};

}  // namespace

void addRules(Chooser& chooser, const std::vector<Proposal>& rules,
              const std::vector<Head>& members, choice::Rounds& rounds) {
  WayChooser ways(chooser, members);
  for (const Proposal& rule : rules) ways.add(rule, rounds);
}

}  // namespace trivium::plan

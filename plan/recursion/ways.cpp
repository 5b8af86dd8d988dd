// No estimate is good for a relation that is still growing, and no one join order is right for all
// rounds. So a rule gets several ways to its rows, which the runtime compares on the real data.

#include <algorithm>
#include <utility>

#include "ir/analysis/properties.h"
#include "ir/analysis/recursion.h"
#include "ir/traverse.h"
#include "plan/recursion/rule_body.h"
#include "plan/recursion/rules.h"

namespace trivium::plan {

using namespace ir;

namespace {

/// Adds the relations without whose rows the plan has none.
void collectNeeds(const Plan& plan, RelationSet& needs) {
  if (const auto* read = plan.getIf<Read>()) needs.insert(read->relation.name);
  if (const auto* op = plan.getIf<Apply>()) collectNeeds(op->input, needs);
  if (plan.getIf<Join>() || worksRowByRow(plan) || plan.getIf<Distinct>()) {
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
    for (const auto& [name, head] : heads_) offer(name);
  }

  void add(const SharedRule& shared, choice::Rounds& rounds) {
    const auto& [rule, apart] = shared;
    choice::Block usual = wayOf({&rule, 1}, propose);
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
    const bool wereCounted = std::exchange(catalog_.indexes.countsLookups, false);
    for (const Plan& rows : otherOrdersOf(chooser_, rule, growing, isStaged)) {
      const Proposal reordered = rule.withRows(rows);
      added.ways.push_back(wayOf({&reordered, 1}, proposeAtOnce));
    }
    if (!apart.empty()) added.ways.push_back(wayOf(apart, proposeAtOnce));
    catalog_.indexes.countsLookups = wereCounted;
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

  void offer(const RelationName& name) {
    if (!heads_.contains(name)) return;
    catalog_.offer(name, {relationOf(name), heads_.at(name)->placed.columns, catalog_.depth(),
                          !isDelta(name)});
  }

  /// The members count as filled by the way's own block, so that whatever it stores of them goes
  /// there.
  choice::Block wayOf(std::span<const Proposal> rules,
                      void (*addStatements)(Chooser&, const Proposal&, choice::Block&)) {
    catalog_.openBlock();
    choice::Block last;
    for (const Proposal& rule : rules) {
      for (const RelationName& name : rule.rows.freeRelations()) offer(name);
      for (const Proposal::Target& target : rule.targets) {
        if (!target.rest) continue;
        for (const RelationName& name : target.rest->freeRelations()) offer(name);
      }
      addStatements(chooser_, rule, last);
    }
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
  for (const SharedRule& rule : withJoinsShared(chooser, rules)) ways.add(rule, rounds);
}

}  // namespace trivium::plan

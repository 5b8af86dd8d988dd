#include "frontend/datalog/lower/lower.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/datalog/lower/best_rows.h"
#include "frontend/datalog/lower/keyed_members.h"
#include "frontend/datalog/lower/rules.h"
#include "frontend/datalog/traverse.h"
#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/traverse.h"

namespace trivium::frontend::datalog {

using ir::Plan;

namespace {

bool isShown(const Relation& relation) { return relation.printsSize || !relation.outputs.empty(); }

/// By RelationId: whether its rows are of use after its stratum.
std::vector<bool> lastingRelations(const Program& program) {
  std::vector<bool> lasts(program.relations.size());
  for (const Stratum& stratum : program.strata) {
    for (const RelationId id : stratum.relations) lasts[id] = isShown(program.relations[id]);
    for (const std::vector<size_t>* rules : {&stratum.rules, &stratum.subsumptions}) {
      for (const size_t rule : *rules) {
        forEachAtom(program.rules[rule].body, [&](const Atom& atom) {
          if (std::ranges::count(stratum.relations, atom.relation) == 0)
            lasts[atom.relation] = true;
        });
      }
    }
  }
  return lasts;
}

/// Gives `member` its rows from `links`, as their symmetric and transitive closure. That is
/// reflexive too.
void closeAsEquivalence(ir::Member& member, ir::Member& links) {
  const ir::Var &from = member.columns[0], &to = member.columns[1];
  const ir::Var via = ir::freshName("via");
  std::vector<Plan> steps = ir::branchesOf(links.step);
  steps.push_back(ir::read(links.relation, {to, from}));
  links.step = ir::unionOf(steps);
  const Plan longer =
      ir::join({ir::read(member.relation, {from, via}), ir::read(links.relation, {via, to})});
  member.seed = Plan(ir::Values{member.columns});
  member.step =
      ir::unionOf({ir::read(links.relation, member.columns), ir::project(longer, member.columns)});
}

bool needsPasses(const RestrictedMember& each) {
  return !hasRowForEachKey(each) &&
         (!each.choiceKeys.empty() || each.sizeLimit || (each.dominated && !each.preference));
}

class ProgramLowering {
 public:
  explicit ProgramLowering(const Program& program)
      : program_(program), context_{program}, lasts_(lastingRelations(program)) {
    for (const Relation& relation : program.relations)
      context_.relations.push_back(declared(relation).relation());
  }

  LoweredProgram lower() && {
    for (const Stratum& stratum : program_.strata) {
      add(stratum);
      for (const RelationId id : stratum.relations) {
        context_.relations[id].name = nameInIr(program_.relations[id]);
        if (isShown(program_.relations[id]))
          lowered_.program.outputs.push_back(context_.relations[id].name);
      }
    }
    std::ranges::sort(lowered_.feeds, {}, &Feed::name);
    lowered_.places = std::move(context_.places);
    return std::move(lowered_);
  }

 private:
  static ir::Declared declared(const Relation& relation, const std::string& suffix = "") {
    return {nameInIr(relation) + suffix, relation.columns.size()};
  }

  ir::Relation addInput(RelationId id, const std::string& suffix, bool takesFacts,
                        bool takesFiles) {
    const ir::Declared& input =
        lowered_.program.inputs.emplace_back(declared(program_.relations[id], suffix));
    lowered_.feeds.push_back({input.name, id, takesFacts, takesFiles});
    return input.relation();
  }

  void add(const Stratum& stratum) {
    const Relation& first = program_.relations[stratum.relations.front()];
    if (stratum.rules.empty() && stratum.subsumptions.empty() && !first.isEquivalence &&
        first.choiceKeys.empty()) {
      addInput(stratum.relations.front(), "", true, true);
      return;
    }
    ir::RelationSet names;
    for (const RelationId id : stratum.relations)
      names.insert(context_.relations[id].name = ir::freshName(context_.relations[id].name));
    std::vector<RestrictedMember> members;
    std::vector<ir::Definition> definitions;
    for (const RelationId id : stratum.relations) {
      addMembers(id, stratum, names, members);
      const ir::Member& member = members.back().member;
      if (lasts_[id]) {
        definitions.push_back({nameInIr(program_.relations[id]), member.columns,
                               ir::read(member.relation, member.columns)});
      }
    }
    lowered_.program.strata.push_back(ir::stratumOf(definitions, [&](const Plan& body) {
      if (std::ranges::any_of(members, needsPasses))
        return inPasses(fmt::format("line {}", program_.locate(first.place).line), members, body);
      const auto& [sole, choiceKeys, exempt, dominated, preference, limit] = members.front();
      if (members.size() == 1 && ir::isNothing(sole.step) && choiceKeys.empty() && !dominated)
        return Plan(ir::Let{sole.relation.name, sole.columns, ir::distinct(sole.seed), body});
      return asFixpoint(members, body);
    }));
  }

  /// The relation's own member comes last.
  void addMembers(RelationId id, const Stratum& stratum, const ir::RelationSet& names,
                  std::vector<RestrictedMember>& members) {
    const Relation& relation = program_.relations[id];
    std::vector<ir::Var> columns;
    columns.reserve(relation.columns.size());
    for (const Field& column : relation.columns) columns.push_back(ir::freshName(column.name));
    const auto united = [&](const std::vector<Plan>& plans) {
      return plans.empty() ? Plan(ir::Values{columns}) : ir::unionOf(plans);
    };

    std::vector<Plan> seeds, steps, deletions;
    std::optional<Plan> exempt;
    std::optional<Preference> preference;
    const bool hasFiles = !relation.inputs.empty();
    const bool exemptsFiles = hasFiles && !relation.choiceKeys.empty() && !relation.isEquivalence;
    if (exemptsFiles) exempt = ir::read(addInput(id, "@files", false, true), columns);
    if (!relation.facts.empty() || (hasFiles && !exemptsFiles))
      seeds.push_back(ir::read(addInput(id, "@given", true, !exemptsFiles), columns));
    for (const std::vector<size_t>* rules : {&stratum.rules, &stratum.subsumptions}) {
      for (const size_t number : *rules) {
        const Rule& rule = program_.rules[number];
        if (rule.relation != id) continue;
        const Plan rows = ir::withOrigin(lowerRule(rule, columns, context_), originOf(number));
        if (rule.dominator) preference = deletions.empty() ? preferenceOf(rule) : std::nullopt;
        (rule.dominator ? deletions : ir::readsAny(rows, names) ? steps : seeds).push_back(rows);
      }
    }

    ir::Member member{context_.relations[id], columns, united(seeds), united(steps)};
    if (relation.isEquivalence) {
      ir::Member links = member;
      links.relation.name = ir::freshName("links");
      closeAsEquivalence(member, links);
      members.push_back({links});
    }
    members.push_back({member, relation.choiceKeys, exempt,
                       deletions.empty() ? std::nullopt : std::optional(united(deletions)),
                       preference, stratum.isRecursive ? relation.sizeLimit : std::nullopt});
  }

  const Program& program_;
  RuleContext context_;
  std::vector<bool> lasts_;
  LoweredProgram lowered_;
};

}  // namespace

LoweredProgram lower(const Program& program) { return ProgramLowering(program).lower(); }

}  // namespace trivium::frontend::datalog

#include "ir/program/maintenance.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/analysis/properties.h"
#include "ir/build.h"
#include "ir/changed.h"
#include "ir/traverse.h"

namespace trivium::ir {
namespace {

/// A Read of a relation in the body of a rule.
struct BodyAtom {
  Read read;
  bool isNegated;
};

/// What a negation excludes, if that is one atom.
const Read* negatedIn(const Apply& op) {
  const auto* joined = op.body.getIf<Join>();
  if (op.kind != ApplyKind::Anti || !joined || joined->inputs.size() != 2) return nullptr;
  return joined->inputs[0].reads(op.row) ? joined->inputs[1].getIf<Read>() : nullptr;
}

bool givesOutNumbers(const Expr& expr) {
  const auto* call = expr.getIf<Call>();
  return call && (call->function == Function::NextNumber ||
                  std::ranges::any_of(call->arguments, givesOutNumbers));
}

bool isPlainBody(const Plan& plan) {
  if (const auto* op = plan.getIf<Apply>()) return negatedIn(*op) && isPlainBody(op->input);
  if (const auto* op = plan.getIf<Extend>())
    return !givesOutNumbers(op->value) && isPlainBody(op->input);
  if (const auto* op = plan.getIf<Filter>())
    return !givesOutNumbers(op->condition) && isPlainBody(op->input);
  return (plan.getIf<Read>() || plan.getIf<Values>() || plan.getIf<Join>() ||
          plan.getIf<Project>()) &&
         std::ranges::all_of(childrenOf(plan.node()), isPlainBody);
}

/// What stands in the place of an atom. `driver` is joined in as well.
struct Reading {
  Plan rows;
  std::optional<Plan> driver;
};

/// The atoms come in the same order each time.
Plan withAtoms(const Plan& body, const std::function<Reading(const BodyAtom&)>& readingOf) {
  if (const auto* atom = body.getIf<Read>()) return readingOf({*atom, false}).rows;
  const auto* negation = body.getIf<Apply>();
  if (!negation)
    return mapChildren(body, [&](const Plan& child) { return withAtoms(child, readingOf); });
  const Plan input = withAtoms(negation->input, readingOf);
  const auto [excluded, driver] = readingOf({*negatedIn(*negation), true});
  return matching(ApplyKind::Anti,
                  driver ? project(join({input, *driver}), input.schema().names()) : input,
                  excluded);
}

std::vector<BodyAtom> atomsOf(const Plan& body) {
  std::vector<BodyAtom> atoms;
  withAtoms(body,
            [&](const BodyAtom& atom) { return Reading{Plan(atoms.emplace_back(atom).read)}; });
  return atoms;
}

Plan readFrom(RelationName name, Read like) {
  like.relation.name = std::move(name);
  return Plan(std::move(like));
}

Plan readFrom(Companion companion, const Read& like) {
  return readFrom(companionOf(like.relation.name, companion), like);
}

/// The matches among the relation's own rows, without the `missing` and with the `extra` ones.
Plan patched(const Read& atom, Companion missing, Companion extra) {
  Read whole = atom;
  for (Operand& operand : whole.operands) {
    if (std::holds_alternative<Ignored>(operand)) operand = freshName("any");
  }
  const Plan kept = matching(ApplyKind::Anti, Plan(whole), readFrom(missing, whole));
  return unionOf({project(kept, columnsAmong(atom.operands)), readFrom(extra, atom)});
}

RelationName growingOf(const RelationName& relation) { return "@growing@" + relation; }

/// A copy of the body for each atom that has a `driverOf`, which takes its place. A negated one
/// stays too.
std::vector<Plan> drivenByEach(
    const Plan& body, const std::function<std::optional<Plan>(const BodyAtom&)>& driverOf,
    const std::function<Plan(const Read& atom, const Read& driven)>& rowsOf) {
  std::vector<Plan> variants;
  const std::vector<BodyAtom> atoms = atomsOf(body);
  for (size_t driven = 0; driven < atoms.size(); ++driven) {
    const std::optional<Plan> driver = driverOf(atoms[driven]);
    if (!driver) continue;
    size_t next = 0;
    variants.push_back(withAtoms(body, [&](const BodyAtom& atom) {
      if (next++ != driven) return Reading{rowsOf(atom.read, atoms[driven].read)};
      return atom.isNegated ? Reading{rowsOf(atom.read, atom.read), driver} : Reading{*driver};
    }));
  }
  return variants;
}

}  // namespace

RelationName companionOf(const RelationName& relation, Companion companion) {
  constexpr std::array kNames = {"extra",          "missing", "extra_before",
                                 "missing_before", "gained",  "lost"};
  return fmt::format("{}@{}@{}", kChanged, kNames.at(static_cast<size_t>(companion)), relation);
}

std::optional<PlainStratum> PlainStratum::of(const Stratum& stratum) {
  const Plan& plan = stratum.query.plan;
  std::vector<Member> members;
  if (const auto* op = plan.getIf<Fixpoint>(); op && !op->maxRounds) members = op->members;
  if (const auto* op = plan.getIf<Let>()) {
    const auto* unique = op->value.getIf<Distinct>();
    members = {{{op->name}, op->columns, unique ? unique->input : op->value, nothing()}};
  }
  if (members.empty() ||
      std::ranges::any_of(members, [](const Member& each) { return each.keyed.has_value(); }))
    return std::nullopt;
  std::map<RelationName, RelationName> names;
  const std::vector<Plan> results = branchesOf(childrenOf(plan.node()).back());
  for (size_t i = 0; i < stratum.defines.size(); ++i)
    names.emplace(*results.at(i).freeRelations().begin(), stratum.defines[i].name);

  PlainStratum plain;
  for (const Member& member : members) {
    const RelationName& name =
        names.try_emplace(member.relation.name, "@" + member.relation.name).first->second;
    plain.defines_.push_back({name, member.columns.size()});
  }
  for (const Member& member : members) {
    Rules& rules = plain.rules_.emplace_back(Rules{member.columns});
    for (const Plan* part : {&member.seed, &member.step}) {
      for (const Plan& body : branchesOf(*part)) {
        if (!isPlainBody(body)) return std::nullopt;
        if (isNothing(body)) continue;
        rules.bodies.push_back(withAtoms(body, [&](const BodyAtom& atom) {
          const auto own = names.find(atom.read.relation.name);
          return Reading{own == names.end() ? Plan(atom.read) : readFrom(own->second, atom.read)};
        }));
      }
    }
  }
  return plain;
}

bool PlainStratum::isOwn(const RelationName& name) const {
  return std::ranges::count(defines_, name, &Declared::name) > 0;
}

size_t PlainStratum::sizeOfMaintenance() const {
  size_t size = 0;
  for (const Rules& rules : rules_) {
    for (const Plan& body : rules.bodies) size += body.size() * atomsOf(body).size();
  }
  return size;
}

Stratum PlainStratum::closed(
    const Variants& variantsOf,
    const std::function<RelationName(const RelationName&)>& nameOfResult) const {
  RelationSet growing;
  for (const Declared& each : defines_) growing.insert(growingOf(each.name));
  std::vector<Member> members;
  std::vector<Definition> results;
  for (size_t i = 0; i < defines_.size(); ++i) {
    const auto& [columns, bodies] = rules_[i];
    std::vector<Plan> seeds, steps;
    for (const Plan& body : bodies) {
      for (const Plan& variant : variantsOf(i, body))
        (readsAny(variant, growing) ? steps : seeds).push_back(variant);
    }
    const auto united = [&columns = columns](const std::vector<Plan>& plans) {
      return plans.empty() ? Plan(Values{columns}) : unionOf(plans);
    };
    const Relation relation = Declared{growingOf(defines_[i].name), columns.size()}.relation();
    members.push_back({relation, columns, united(seeds), united(steps)});
    results.push_back({nameOfResult(defines_[i].name), columns, read(relation, columns)});
  }
  return stratumOf(
      results, [&](const Plan& body) { return Plan(Fixpoint{.members = members, .body = body}); });
}

Stratum PlainStratum::whole() const {
  const auto growing = [&](const BodyAtom& atom) {
    const RelationName& name = atom.read.relation.name;
    return Reading{readFrom(isOwn(name) ? growingOf(name) : name, atom.read)};
  };
  return closed(
      [&](size_t /*relation*/, const Plan& body) { return std::vector{withAtoms(body, growing)}; },
      std::identity());
}

std::optional<Plan> PlainStratum::driverFor(const Read& atom, const RelationSet& changed,
                                            Companion ofEarlier) const {
  const RelationName& name = atom.relation.name;
  if (isOwn(name)) return readFrom(growingOf(name), atom);
  return changed.contains(name) ? std::optional(readFrom(ofEarlier, atom)) : std::nullopt;
}

Stratum PlainStratum::doubted(const RelationSet& changed) const {
  const auto driverOf = [&](const BodyAtom& atom) {
    return driverFor(atom.read, changed, atom.isNegated ? Companion::Gained : Companion::Lost);
  };
  const auto before = [&](const Read& atom, const Read& /*driven*/) {
    const RelationName& name = atom.relation.name;
    return isOwn(name) || changed.contains(name)
               ? patched(atom, Companion::MissingBefore, Companion::ExtraBefore)
               : Plan(atom);
  };
  return closed(
      [&](size_t /*relation*/, const Plan& body) { return drivenByEach(body, driverOf, before); },
      outcomeOf);
}

Stratum PlainStratum::found(const RelationSet& changed) const {
  const auto driverOf = [&](const BodyAtom& atom) {
    return driverFor(atom.read, changed, atom.isNegated ? Companion::Lost : Companion::Gained);
  };
  const auto now = [&](const Read& atom) {
    const RelationName& name = atom.relation.name;
    return isOwn(name) || changed.contains(name)
               ? patched(atom, Companion::Missing, Companion::Extra)
               : Plan(atom);
  };
  const auto soFar = [&](const Read& atom, const Read& driven) {
    if (!isOwn(atom.relation.name) || !isOwn(driven.relation.name)) return now(atom);
    return unionOf({now(atom), readFrom(growingOf(atom.relation.name), atom)});
  };
  const auto variantsOf = [&](size_t relation, const Plan& body) {
    const Plan head = read(defines_[relation].relation(), rules_[relation].columns);
    const Read& row = *head.getIf<Read>();
    std::vector<Plan> variants = drivenByEach(body, driverOf, soFar);
    for (Plan& variant : variants) variant = matching(ApplyKind::Anti, variant, now(row));
    const Plan solutions =
        withAtoms(body, [&](const BodyAtom& atom) { return Reading{now(atom.read)}; });
    variants.push_back(join({readFrom(Companion::Lost, row), solutions}));
    return variants;
  };
  return closed(variantsOf, outcomeOf);
}

}  // namespace trivium::ir

#include "ir/entail/patterns.h"

#include <iterator>

#include "ir/build.h"
#include "ir/entail/vocabulary.h"
#include "support/parameter.h"

namespace trivium::ir::rdfs {
namespace {

// Beyond these, one scan with a column in that place takes over. For a predicate that means
// sorting all triples, so it waits longer.
constexpr size_t kMostClassBranches = 6;
constexpr size_t kMostPropertyBranches = 64;

const Term* knownTerm(const Operand& operand) {
  const auto* term = std::get_if<Term>(&operand);
  return term && !isParameter(*term) ? term : nullptr;
}

void append(Patterns::Branches& branches, Patterns::Branches more) {
  std::ranges::move(more, std::back_inserter(branches));
}

}  // namespace

Patterns::Branches Patterns::derived(const Operand& subject, const Operand& predicate,
                                     const Operand& object) const {
  const Vocabulary& is = builtIns();
  if (const auto* name = std::get_if<Var>(&predicate)) {
    Branches branches;
    for (const Plan& branch : pairs(subject, predicate, object))
      branches.push_back(ifIri(branch, predicate));
    for (const Term& builtIn : is.all) {
      const Branches own = derived(subject, builtIn, object);
      if (!own.empty()) branches.push_back(extend(unionOf(own), *name, constant(builtIn)));
    }
    return branches;
  }
  const Term& term = std::get<Term>(predicate);
  if (term == is.type) return types(subject, object);
  if (is.has(term)) return schemaTriples(subject, term, object);
  return term.view().isIri() ? pairs(subject, predicate, object) : Branches{};
}

Patterns::Branches Patterns::types(const Operand& subject, const Operand& kind) const {
  const Vocabulary& is = builtIns();
  const Term* target = knownTerm(kind);
  const KnownTerms classes = target ? below(is.subClassOf, std::set{*target}) : std::nullopt;

  Origins subclasses{classes, classes && source_.isFixed()};
  if (subclasses.terms) {
    std::erase_if(*subclasses.terms, [&](const Term& each) {
      return each == *target || !facts_.mayHave(is.type, each);
    });
  } else if (!facts_.mayHave(is.subClassOf, std::nullopt)) {
    subclasses.terms.emplace();
  }
  Branches branches =
      gather(subclasses, kMostClassBranches, is.subClassOf, kind,
             [&](const Operand& origin) { return source_.match(subject, is.type, origin); });

  const auto add = [&](const Term& predicate, const PlanFor& rows) {
    Origins properties =
        amongPredicates(below(is.subPropertyOf, subjectsOf(predicate, classes)), kind);
    properties.areExact &= classes.has_value();
    append(branches, gather(properties, kMostPropertyBranches, predicate, kind, rows));
  };
  add(is.domain,
      [&](const Operand& origin) { return distinct(source_.match(subject, origin, Ignored{})); });
  add(is.range, [&](const Operand& origin) {
    return ifNode(distinct(source_.match(Ignored{}, origin, subject)), subject);
  });
  return branches;
}

Patterns::Branches Patterns::pairs(const Operand& subject, const Operand& property,
                                   const Operand& object) const {
  const Term& subPropertyOf = builtIns().subPropertyOf;
  const Term* target = knownTerm(property);
  Origins origins = amongPredicates(
      target ? below(subPropertyOf, std::set{*target}) : subjectsOf(subPropertyOf, std::nullopt),
      property);
  if (target && origins.terms) origins.terms->erase(*target);
  return gather(origins, kMostPropertyBranches, subPropertyOf, property,
                [&](const Operand& origin) { return source_.match(subject, origin, object); });
}

Patterns::Branches Patterns::schemaTriples(const Operand& subject, const Term& predicate,
                                           const Operand& object) const {
  const Vocabulary& is = builtIns();
  Branches branches;
  if (facts_.mayHave(predicate, std::nullopt))
    branches.push_back(schema_.links(subject, predicate, object));
  if (predicate == is.domain || predicate == is.range) return branches;

  const bool objectLeads = std::holds_alternative<Term>(object);
  const Operand& term = objectLeads ? object : subject;
  const Plan reflexive = predicate == is.subClassOf
                             ? schema_.classes(term)
                             : unionOf({schema_.declaredProperties(term), usedProperties(term)});
  branches.push_back(placing(reflexive, objectLeads ? subject : object, valueOf(term)));
  return branches;
}

Plan Patterns::usedProperties(const Operand& term) const {
  const Vocabulary& is = builtIns();
  const Var name = freshName("property");
  KnownTerms used = source_.isFixed() ? facts_.predicates() : std::nullopt;
  if (used) std::erase_if(*used, [&](const Term& each) { return is.has(each); });
  const Plan rows = used ? valuesOf(name, {used->begin(), used->end()})
                         : filter(distinct(source_.match(Ignored{}, name, Ignored{})),
                                  negation(isAmong(name, is.all)));
  return source_.keep(placing(rows, term, column(name)), {term});
}

KnownTerms Patterns::below(const Term& predicate, KnownTerms starts) const {
  if (!starts) return std::nullopt;
  std::vector<Term> waiting(starts->begin(), starts->end());
  while (!waiting.empty()) {
    const KnownTerms next = facts_.subjectsOf(predicate, waiting.back());
    waiting.pop_back();
    if (!next || starts->size() > kMostKnownTerms) return std::nullopt;
    for (const Term& term : *next) {
      if (starts->insert(term).second) waiting.push_back(term);
    }
  }
  return starts;
}

/// Unknown objects may be any.
KnownTerms Patterns::subjectsOf(const Term& predicate, const KnownTerms& objects) const {
  if (!objects) return facts_.subjectsOf(predicate, std::nullopt);
  std::set<Term> subjects;
  for (const Term& object : *objects) {
    KnownTerms more = facts_.subjectsOf(predicate, object);
    if (!more) return std::nullopt;
    subjects.merge(*more);
  }
  return subjects;
}

Patterns::Origins Patterns::amongPredicates(const KnownTerms& properties,
                                            const Operand& target) const {
  if (!properties) return {facts_.predicates(), false};
  std::set<Term> used = *properties;
  std::erase_if(used, [&](const Term& each) { return !facts_.mayHave(each, std::nullopt); });
  return {std::move(used), knownTerm(target) && source_.isFixed()};
}

Patterns::Branches Patterns::gather(const Origins& origins, size_t mostBranches,
                                    const Term& predicate, const Operand& target,
                                    const PlanFor& rows) const {
  const Var origin = freshName("origin");
  const auto joinedOnOrigin = [&](const Plan& matches, const Plan& wanted) {
    const Plan all = join({matches, wanted});
    std::vector<Var> columns = all.schema().names();
    std::erase(columns, origin);
    return Branches{project(all, columns)};
  };
  if (origins.terms && origins.terms->size() <= mostBranches) {
    Branches branches;
    for (const Term& each : *origins.terms)
      branches.push_back(origins.areExact ? rows(each)
                                          : join({valuesOf(origin, {each}), rows(each)}));
    if (origins.areExact || branches.empty()) return branches;
    return joinedOnOrigin(unionOf(branches), schema_.links(origin, predicate, target));
  }
  const Plan wanted = origins.areExact
                          ? valuesOf(origin, {origins.terms->begin(), origins.terms->end()})
                          : schema_.links(origin, predicate, target);
  return joinedOnOrigin(rows(origin), wanted);
}

}  // namespace trivium::ir::rdfs

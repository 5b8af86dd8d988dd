#include "ir/entail/rules.h"

#include "ir/build.h"
#include "ir/entail/closed_schema.h"
#include "ir/entail/vocabulary.h"

namespace trivium::ir::rdfs {
namespace {

/// The columns of a triple. A rule names the terms of its conclusion so, wherever it finds them.
struct Head {
  Var s, p, o;

  Plan withPredicate(const Plan& rows, const Term& predicate) const {
    return extend(rows, p, constant(predicate));
  }
  /// For rows that bind the subject.
  Plan reflexive(const Plan& rows, const Term& predicate) const {
    return withPredicate(extend(rows, o, column(s)), predicate);
  }
};

Expr differ(const Operand& one, const Operand& other) {
  return negation(sameTerm(valueOf(one), valueOf(other)));
}

std::vector<Plan> conclusions(const GraphSource& source, const Relation& known, const Head& head) {
  const Vocabulary& is = builtIns();
  const auto& [s, p, o] = head;
  const Var via = freshName("via");
  const Ignored any;
  const auto triple = [&](const Operand& subject, const Operand& predicate, const Operand& object) {
    return source.read(known, {subject, predicate, object});
  };
  const std::array endInClass = {is.type, is.subClassOf, is.domain, is.range};
  const std::array startAtProperty = {is.subPropertyOf, is.domain, is.range};
  return {
      // rdfs9, rdfs11, ext1 and ext2
      filter(join({triple(s, p, via), triple(via, is.subClassOf, o)}), isAmong(p, endInClass)),
      // rdfs5, ext3 and ext4
      filter(join({triple(s, is.subPropertyOf, via), triple(via, p, o)}),
             isAmong(p, startAtProperty)),
      // rdfs2, rdfs3 and rdfs7
      head.withPredicate(join({triple(s, via, any), triple(via, is.domain, o)}), is.type),
      head.withPredicate(ifNode(join({triple(any, via, s), triple(via, is.range, o)}), s), is.type),
      ifIri(join({triple(s, via, o), triple(via, is.subPropertyOf, p)}), p),
      // What is used as a class or as a property lies below itself.
      head.reflexive(ifNode(filter(triple(any, via, s), isAmong(via, endInClass)), s),
                     is.subClassOf),
      head.reflexive(triple(s, is.subClassOf, any), is.subClassOf),
      head.reflexive(filter(triple(s, via, any), isAmong(via, startAtProperty)), is.subPropertyOf),
      head.reflexive(ifNode(triple(any, is.subPropertyOf, s), s), is.subPropertyOf),
      head.reflexive(filter(triple(any, s, any), negation(isAmong(s, is.all))), is.subPropertyOf)};
}

Plan closedSchemaOf(const GraphSource& source, const Head& head) {
  const Vocabulary& is = builtIns();
  const ClosedSchema schema(source);
  std::vector<Plan> parts = {head.reflexive(schema.classes(head.s), is.subClassOf),
                             head.reflexive(schema.declaredProperties(head.s), is.subPropertyOf)};
  for (const Term& predicate : is.ofSchema)
    parts.push_back(head.withPredicate(schema.links(head.s, predicate, head.o), predicate));
  return schema.around(unionOf(parts));
}

Plan planFor(Derivation derivation, const Head& head) {
  const Vocabulary& is = builtIns();
  const GraphSource source(GraphList{std::nullopt});
  const auto& [s, p, o] = head;
  const Term property = derivationParameter();
  const Var kind = freshName("class");
  const auto typed = [&](const Plan& nodes, const Term& predicate) {
    return head.withPredicate(join({nodes, source.match(property, predicate, o)}), is.type);
  };
  switch (derivation) {
    case Derivation::Schema: return closedSchemaOf(source, head);
    case Derivation::Superclasses:
      return head.withPredicate(
          filter(join({source.match(s, is.type, kind), source.match(kind, is.subClassOf, o)}),
                 differ(kind, o)),
          is.type);
    case Derivation::Domains:
      return typed(distinct(source.match(s, property, Ignored{})), is.domain);
    case Derivation::Ranges:
      return typed(ifNode(distinct(source.match(Ignored{}, property, s)), s), is.range);
    case Derivation::Superproperties: {
      const Plan above = filter(source.match(property, is.subPropertyOf, p), differ(p, property));
      return join({ifIri(above, p), source.match(s, property, o)});
    }
    case Derivation::Everything: break;
  }
  return saturationOf(source, s, p, o);
}

}  // namespace

Plan saturationOf(const GraphSource& source, const Var& subject, const Var& predicate,
                  const Var& object) {
  const std::vector<Var> columns = source.columnsOf({subject, predicate, object});
  const Plan stated = source.match(subject, predicate, object);
  const Relation known = relationFor("entailed", stated, columns);
  std::vector<Plan> rules = conclusions(source, known, {subject, predicate, object});
  for (Plan& rule : rules) rule = project(rule, columns);
  return Plan(Fixpoint{
      {Member{known, columns, stated, unionOf(rules)}}, std::nullopt, read(known, columns)});
}

Query queryFor(Derivation derivation) {
  return {planFor(derivation, {"s", "p", "o"}),
          ResultForm::Solutions,
          {{"s", "s"}, {"p", "p"}, {"o", "o"}}};
}

}  // namespace trivium::ir::rdfs

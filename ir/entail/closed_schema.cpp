#include "ir/entail/closed_schema.h"

#include <ranges>

#include "ir/build.h"
#include "ir/entail/vocabulary.h"

namespace trivium::ir::rdfs {

ClosedSchema::ClosedSchema(const GraphSource& source) : source_(source) {
  const Vocabulary& is = builtIns();
  const auto closureOf = [&](const Term& predicate) {
    return closure(source_.match(from_, predicate, to_), from_, to_);
  };
  define(is.subClassOf, "superclasses", closureOf(is.subClassOf));
  define(is.subPropertyOf, "superproperties", closureOf(is.subPropertyOf));
  define(is.domain, "domains", inherited(is.domain));
  define(is.range, "ranges", inherited(is.range));
}

void ClosedSchema::define(const Term& predicate, const char* name, const Plan& rows) {
  tables_.push_back({predicate, relationFor(name, rows, source_.columnsOf({from_, to_})), rows});
}

Plan ClosedSchema::inherited(const Term& predicate) const {
  const Vocabulary& is = builtIns();
  const auto passedDown = [&](const Var& kind) {
    const Var above = freshName("above");
    return unionOf({source_.match(from_, predicate, kind),
                    source_.keep(join({links(from_, is.subPropertyOf, above),
                                       source_.match(above, predicate, kind)}),
                                 {from_, kind})});
  };
  const Var kind = freshName("class");
  const Plan widened = join({passedDown(kind), links(kind, is.subClassOf, to_)});
  return distinct(unionOf({passedDown(to_), source_.keep(widened, {from_, to_})}));
}

Plan ClosedSchema::links(const Operand& subject, const Term& predicate,
                         const Operand& object) const {
  return source_.read(std::ranges::find(tables_, predicate, &Table::predicate)->relation,
                      {subject, object});
}

Plan ClosedSchema::classes(const Operand& term) const {
  const Vocabulary& is = builtIns();
  std::vector<Plan> objects;
  for (const Term& predicate : {is.type, is.subClassOf, is.domain, is.range})
    objects.push_back(ifNode(distinct(source_.match(Ignored{}, predicate, term)), term));
  return unionOf({source_.match(term, is.subClassOf, Ignored{}), unionOf(objects)});
}

Plan ClosedSchema::declaredProperties(const Operand& term) const {
  const Vocabulary& is = builtIns();
  return unionOf({source_.match(term, is.subPropertyOf, Ignored{}),
                  source_.match(term, is.domain, Ignored{}),
                  source_.match(term, is.range, Ignored{}),
                  ifNode(source_.match(Ignored{}, is.subPropertyOf, term), term)});
}

Plan ClosedSchema::around(Plan body) const {
  for (const auto& table : std::views::reverse(tables_)) {
    if (body.reads(table.relation.name))
      body = Plan(Let{table.relation.name, source_.columnsOf({from_, to_}), table.rows, body});
  }
  return body;
}

}  // namespace trivium::ir::rdfs

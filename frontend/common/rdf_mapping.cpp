#include "frontend/common/rdf_mapping.h"

#include <fmt/core.h>

#include "frontend/common/names.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

constexpr int kHashDigits = 32;

Expr rdfp(std::string_view local) {
  return ir::constant(Term::iri(fmt::format("{}{}", kRdfpNamespace, local)));
}

Expr iriFrom(std::string_view start, const Expr& rest) {
  const Expr text = ir::call(Function::Concat, {stringConstant(start), rest});
  return ir::call(Function::Iri, {text, stringConstant("")});
}

Expr nodeOf(const SequenceMapping& mapping) {
  const Expr digest = ir::call(Function::Sha256, {ir::call(Function::PathText, {mapping.hashed})});
  return iriFrom(fmt::format("urn:rdfp:{}:", mapping.kind),
                 ir::call(Function::Substr, {digest, ir::integer(1), ir::integer(kHashDigits)}));
}

}  // namespace

// The objects of a row's triples are strung into one path, and their positions in it decide the
// predicates. Thus the rows are read only once, and can stream.
Plan mapToRdf(Plan rows, const SequenceMapping& mapping, const TripleColumns& columns) {
  const Var node = ir::freshName("node"), objects = ir::freshName("objects");
  const Var position = ir::freshName("position"), object = ir::freshName("object");

  std::vector<Expr> predicates = {ir::column(node), ir::constant(Term::iri(rdf::kType))};
  std::vector<Expr> parts = {mapping.to, rdfp("Path")};
  for (const auto& [local, value] : mapping.properties) {
    predicates.push_back(rdfp(local));
    parts.push_back(value);
  }
  predicates.push_back(rdfp("length"));
  parts.push_back(rdfp("length"));  // Only keeps the place of the number.
  parts.push_back(mapping.members);

  const auto ifAt = [&](size_t index, const Expr& then, const Expr& otherwise) {
    return ir::call(Function::If,
                    {sameTerm(ir::column(position), ir::integer(index)), then, otherwise});
  };
  const size_t fixedCount = predicates.size();
  const Expr memberNumber =
      ir::call(Function::Subtract, {ir::column(position), ir::integer(fixedCount)});
  Expr predicate =
      iriFrom(fmt::format("{}_", rdf::kNamespace), ir::call(Function::Str, {memberNumber}));
  for (size_t i = fixedCount; i > 0; --i) predicate = ifAt(i, predicates[i - 1], predicate);
  const Expr length = ir::call(Function::PathLength, {mapping.members});

  rows = ir::extend(ir::extend(rows, node, nodeOf(mapping)), objects, pathOf(std::move(parts)));
  const Plan triples = ir::select(Plan(ir::Unnest{rows, objects, position, object}),
                                  {{columns[0], ifAt(1, mapping.from, ir::column(node))},
                                   {columns[1], predicate},
                                   {columns[2], ifAt(fixedCount, length, ir::column(object))}});
  // No cell is ever unbound. Saying so lets later joins treat them as plain keys.
  return ir::filter(triples,
                    ir::allOf({isBound(columns[0]), isBound(columns[1]), isBound(columns[2])}));
}

}  // namespace trivium::frontend

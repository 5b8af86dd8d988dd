#pragma once

#include <vector>

#include "ir/entail/graph_source.h"

namespace trivium::ir::rdfs {

/// What a plain graph entails about its classes and properties, as plans. They share four small
/// relations, which `around` defines. An operand is a term, or a column that no other one is.
class ClosedSchema {
 public:
  /// The source must outlive it.
  explicit ClosedSchema(const GraphSource& source);

  /// The triples with a schema predicate that need no reflexive rule, once each.
  Plan links(const Operand& subject, const Term& predicate, const Operand& object) const;
  /// The terms that are their own subclass, with duplicates.
  Plan classes(const Operand& term) const;
  /// Those that the schema makes their own subproperty. Being used as a predicate does so too.
  Plan declaredProperties(const Operand& term) const;

  /// Defines the relations that `body` reads.
  Plan around(Plan body) const;

 private:
  struct Table {
    Term predicate;
    Relation relation;
    Plan rows;
  };

  void define(const Term& predicate, const char* name, const Plan& rows);
  /// The domains or the ranges.
  Plan inherited(const Term& predicate) const;

  const GraphSource& source_;
  const Var from_ = freshName("from"), to_ = freshName("to");
  /// Each reads only those before it.
  std::vector<Table> tables_;
};

}  // namespace trivium::ir::rdfs

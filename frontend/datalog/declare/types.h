#pragma once

#include "frontend/datalog/checked.h"
#include "frontend/datalog/declare/names.h"

namespace trivium::frontend::datalog {

/// A type as the checks see it. Subtypes form a tree below each primitive type, and a domain is the
/// union of some subtrees. A record type or an ADT is a tree of one node.
struct Domain {
  TypeId type;
  std::vector<size_t> subtrees;
  std::string name;
};

/// All types of a program.
class Types {
 public:
  struct BranchId {
    TypeId type;
    size_t index;
  };

  Types(const std::vector<Scope>& scopes, const Reporter& reporter);

  const NameTable& names() const { return names_; }
  const Domain& find(const ast::Name& name, const Scope& scope) const;
  BranchId findBranch(const ast::Name& name, const Scope& scope) const;
  const std::vector<Domain>& fieldsOf(BranchId branch) const {
    return fields_.at(branch.type)[branch.index];
  }

  bool isWithin(const Domain& inner, const Domain& outer) const;
  /// Of two domains of one resolved type. It may have no subtrees.
  Domain intersection(const Domain& a, const Domain& b) const;

  /// Grows by the records that rules use without declaring them.
  std::vector<Type> resolved;

 private:
  struct Declaration {
    const ast::Type* type;
    const Scope* scope;
    std::optional<Domain> domain;
    bool isBeingDefined = false;
  };

  Domain addTree(Kind kind, const std::string& name);
  void declare(const ast::Type& type, const Scope& scope);
  const Domain& define(size_t index, size_t depth);
  Domain combine(size_t index, size_t depth);
  void defineFields(const Declaration& declaration);
  bool covers(const Domain& domain, size_t node) const;

  const Reporter& reporter_;
  NameTable names_, branchNames_;
  std::vector<Declaration> declarations_;
  std::vector<BranchId> branches_;
  std::vector<std::optional<size_t>> parents_;
  std::map<TypeId, std::vector<std::vector<Domain>>> fields_;
};

}  // namespace trivium::frontend::datalog

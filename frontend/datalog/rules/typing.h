#pragma once

#include <unordered_map>

#include "frontend/datalog/declare/relations.h"
#include "frontend/datalog/rules/draft.h"

namespace trivium::frontend::datalog {

/// What the stages that check a rule need beside it.
struct Context {
  const Scope& scope;
  const Relations& relations;
  Types& types;
  const Listing& listing;
  const Reporter& reporter;
  bool isLegacy;
};

using TermTypes = std::unordered_map<const ast::Term*, TypeId>;

/// The type of each term in a draft whose aggregates are scoped.
TermTypes inferTypes(const Draft& draft, const Context& context);

}  // namespace trivium::frontend::datalog

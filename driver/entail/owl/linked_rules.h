#pragma once

// The rules for an executable, which has no compiler when it meets the ontology. Code holds no
// term, so one program for each rule, with parameters as its open predicates, serves all its
// copies.

#include "driver/entail/owl/scopes.h"

namespace trivium::owl {

struct LinkedRule {
  /// A subject, a predicate and an object each.
  using Patterns = std::vector<std::vector<ir::Operand>>;

  /// Its program gives values for the `parameters`.
  struct Guard {
    size_t program;
    Patterns body;
    std::vector<Term> parameters;
  };

  /// Such as `cax-dw`.
  std::string name;
  std::optional<Guard> guard;
  Patterns body;
  /// Absent for a constraint.
  std::optional<std::vector<ir::Operand>> head;
  /// It gives inferred triples, or the first matches of a constraint in these `columns`.
  size_t program = 0;
  std::vector<ir::Var> columns;
};

struct LinkedRules {
  std::vector<LinkedRule> rules;
  std::set<Term> vocabulary;
};

/// `generate` returns the number of a query's program.
LinkedRules compileRules(const std::function<size_t(const ir::Query&)>& generate);

/// Runs a program with some terms in place of others, and gives its cells.
using RunLinked = std::function<std::vector<rt::TermId>(size_t program, const Substitution& terms,
                                                        const rt::Dataset& data)>;

/// See `closeScopes`.
struct LinkedClosure {
  std::shared_ptr<rt::Dataset> data;
  bool hasEquals = false;
  std::vector<Diagnostic> inconsistencies;
};

LinkedClosure closeByLinkedRules(const LinkedRules& rules, const RunLinked& run,
                                 const rt::Dataset& stated, const Scopes& scopes,
                                 rt::ThreadPool& pool);

}  // namespace trivium::owl

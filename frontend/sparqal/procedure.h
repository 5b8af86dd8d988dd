#pragma once

// A SPARQAL procedure as plain values.

#include <map>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "frontend/sparql/ast.h"

namespace trivium::frontend::sparqal {

/// The names of a table's columns, as its query lists them.
using Columns = std::vector<std::string>;

struct Statement;

struct Assignment {
  std::string table;
  sparql::RecursiveQuery select;
  /// RETURN gives the rows of this one, and so in its order.
  bool isReturned = false;
};

struct GraphUpdate {
  Term graph;
  sparql::RecursiveQuery construct;
};

struct Times {
  uint64_t passes;
};
/// FIXPOINT, of a table or a graph.
struct Unchanged {
  std::variant<std::string, Term> watched;
};
struct Question {
  sparql::RecursiveQuery ask;
  bool goesOnIfTrue;
};
using Condition = std::variant<Times, Unchanged, Question>;

struct Loop {
  size_t line;
  std::vector<Statement> body;
  Condition condition;
  /// All that the body assigns, at any depth. Tables have the columns that it leaves them with.
  std::map<std::string, Columns> tables;
  std::set<Term> graphs;
};

struct Statement {
  std::variant<Assignment, GraphUpdate, Loop> form;
};

struct Procedure {
  std::vector<Statement> statements;
  std::string returned;
  Columns columns;
};

}  // namespace trivium::frontend::sparqal

#pragma once

// A SPARQL request as plain values. IRIs are absolute, and lists and `[ … ]` are spelt out.

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "frontend/common/bounds.h"
#include "frontend/update.h"
#include "support/external_call.h"
#include "support/function.h"
#include "trivium/options.h"
#include "trivium/term.h"

namespace trivium::frontend::sparql {

struct Triple;

struct Variable {
  std::string name;
  Span span;
  bool isBlank = false;       ///< Written as a blank node. No query can spell its name.
  std::optional<Term> value;  ///< Given as a parameter.
  /// A triple term that is not constant is a blank variable with this, its parts.
  std::shared_ptr<const Triple> quoted;
};

struct Constant {
  Term term;
  Span span;
};

using Node = std::variant<Variable, Constant>;

/// The term that a constant or a parameter stands for.
inline const Term* termOf(const Node& node) {
  if (const auto* constant = std::get_if<Constant>(&node)) return &constant->term;
  const std::optional<Term>& value = std::get<Variable>(node).value;
  return value ? &*value : nullptr;
}

inline Span placeOf(const Node& node) {
  return std::visit([](const auto& each) { return each.span; }, node);
}

struct Triple {
  Node subject, predicate, object;
};

inline const Triple* quotedBy(const Node& node) {
  const auto* variable = std::get_if<Variable>(&node);
  return variable ? variable->quoted.get() : nullptr;
}

// Property paths

struct Path;

struct Link {
  Term predicate;
};
struct NegatedSet {
  std::vector<Term> predicates;
};
struct Inverse {
  std::shared_ptr<const Path> path;
};
struct Sequence {
  std::vector<Path> steps;
};
struct Alternatives {
  std::vector<Path> paths;
};
struct Repetition {
  std::shared_ptr<const Path> path;
  Bounds bounds;
};

struct Path {
  std::variant<Link, NegatedSet, Inverse, Sequence, Alternatives, Repetition> form;
};

// Expressions

struct Element;
struct Expression;

/// What stands between a pair of braces.
struct Group {
  std::vector<Element> elements;
};

/// An operator, a cast or a built-in function. BNODE is FreshBlank, with or without an argument.
struct Call {
  Function function;
  std::vector<Expression> arguments;
};
/// A function that Trivium does not know.
struct ExtensionCall {
  Term function;
  std::vector<Expression> arguments;
};
/// `IN`: whether the first of `operands` equals one of the others.
struct Membership {
  std::vector<Expression> operands;
};
struct Exists {
  Group pattern;
  bool isNegated = false;
};
struct Aggregate {
  Reducer reducer;
  std::vector<Expression> arguments;  ///< One, or none for `*`.
  bool isDistinct = false;
  std::string separator = " ";
};

struct Expression {
  std::variant<Variable, Term, Call, ExtensionCall, Membership, Exists, Aggregate> form;
  Span span;  ///< For a function or EXISTS, of its name alone.
};

// Graph patterns

struct Query;

struct PathPattern {
  Node subject;
  Path path;
  Node object;
};
/// Also a lone nested group, as the only branch.
struct Union {
  std::vector<Group> branches;
};
struct Optional {
  Group pattern;
};
struct Minus {
  Group pattern;
};
struct Graph {
  Node name;
  Group pattern;
};
struct Service {
  Node endpoint;
  Group pattern;
  bool isSilent = false;
  ServiceStrategy strategy;
  /// Has the pattern's text, but no variables yet.
  EndpointCall call;
};
/// SERVICE to a JSON API.
struct ApiService {
  bool isSilent = false;
  ServiceStrategy strategy;
  ApiCall call;
  /// One for each placeholder, and one for each path.
  std::vector<Variable> inputs, outputs;
};
struct Filter {
  Expression condition;
};
struct Bind {
  Expression value;
  Variable variable;
};
struct Values {
  std::vector<Variable> variables;
  std::vector<std::vector<std::optional<Term>>> rows;
  /// For QVALUES and INCLUDE: the table that has the rows.
  std::optional<std::string> table;
  /// For an executable: reads the rows that a run is given.
  std::optional<ir::Plan> given;
};
struct Subquery {
  std::shared_ptr<const Query> query;
};
/// Wikidata's label service.
struct Labels {
  enum class Kind { Label, Aliases, Description };
  struct Lookup {
    Kind kind;
    Node entity;
    Variable output;
  };

  /// Each is a list of language tags with commas between them, the most wanted first.
  std::vector<Node> languages;
  /// If the text has none, the names of the query's variables ask for them.
  std::vector<Lookup> lookups;
};
struct Lateral {
  Group pattern;
};
/// `RDFPATH { … }` or `TRIAL { … }`.
struct Guest {
  ir::Query query;
  /// The query has a parameter for each input, by Names::lentAs, and a column for each output.
  std::vector<Variable> inputs, outputs;
  std::vector<Mention> mentions;
};
struct Unnest {
  Variable path, position, term;
};

struct Element {
  std::variant<Triple, PathPattern, Union, Optional, Minus, Graph, Service, ApiService, Filter,
               Bind, Values, Subquery, Labels, Lateral, Guest, Unnest>
      form;
  Span span;  ///< Of its first token.
};

// Queries

/// `?v`, or `(value AS ?v)`.
struct Selected {
  Variable variable;
  std::optional<Expression> value;
};

struct GroupKey {
  Expression value;
  std::optional<Variable> alias;
};

struct SortKey {
  Expression value;
  bool isDescending = false;
};

/// A FROM or FROM NAMED.
struct From {
  std::optional<Term> graph;  ///< Absent for the names that mean the stored default graph.
  bool isNamed = false;
  Span span;
  bool keepsNamedGraphs = false;  ///< The WITH of an update, which stands alone.
};

/// `WITH { query } AS %name`.
struct NamedQuery {
  std::string name;
  std::shared_ptr<const Query> query;
};

struct Query {
  enum class Form { Select, Construct, Describe, Ask };

  Form form = Form::Select;
  std::optional<Span> star;  ///< Of `SELECT *` or `DESCRIBE *`.
  bool isDistinct = false;
  /// As in a procedure: AS may give a new value to a variable that is in scope.
  bool reusesNames = false;
  std::vector<Selected> selected;
  std::vector<Triple> constructed;
  std::vector<Node> described;

  std::vector<From> dataset;
  /// Each comes after those that it includes.
  std::vector<NamedQuery> named;
  Group pattern;
  std::vector<GroupKey> groupKeys;
  std::vector<Expression> having;
  std::vector<SortKey> sortKeys;
  uint64_t offset = 0;
  std::optional<uint64_t> limit;
  std::optional<RowCounts> counts;  ///< In place of those two, if one is still open.
  std::optional<Span> slice;        ///< Of LIMIT or OFFSET, if there is one.
  /// The trailing VALUES, and those that the query is given.
  std::vector<Values> values;
};

/// `WITH RECURSIVE graph AS { body } MAXRECURSION maxRounds`.
struct Clause {
  Constant graph;
  Query body;
  std::optional<uint64_t> maxRounds;
};

struct RecursiveQuery {
  std::vector<Clause> clauses;
  Query query;
};

// Updates

struct Quad {
  Triple triple;
  std::optional<Node> graph;  ///< Absent for the default graph.
};

/// Any form of DELETE and INSERT.
struct Modify {
  std::vector<Quad> deleted, inserted;
  /// Selects the variables of the templates. The forms with DATA have none.
  std::optional<RecursiveQuery> where;
};

using Operation = std::variant<Modify, GraphCommand>;

struct Update {
  Span span;  ///< Of its first keyword.
  std::vector<Operation> operations;
};

using Request = std::variant<RecursiveQuery, Update>;

}  // namespace trivium::frontend::sparql

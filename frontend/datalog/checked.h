#pragma once

// A Datalog program that has passed every check, as plain values. It is flat: components,
// disjunctions, several heads, inline relations and subtypes are gone.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "frontend/datalog/operations.h"
#include "trivium/error.h"

namespace trivium::frontend::datalog {

using TypeId = size_t;      ///< Into Program::types.
using RelationId = size_t;  ///< Into Program::relations.
using VariableId = size_t;  ///< Into Rule::variables.

/// A stretch of one of Program::files, as it was before preprocessing.
struct Place {
  size_t file = 0;
  Span span;
};

enum class Kind { Number, Unsigned, Float, Symbol, Record, Adt };

/// The first four types of every program.
inline constexpr TypeId kNumber = 0, kUnsigned = 1, kFloat = 2, kSymbol = 3;

/// A column of a relation, or a field of a record or a branch.
struct Field {
  std::string name;
  TypeId type;
};

struct Branch {
  std::string name;
  std::vector<Field> fields;
};

/// Records and ADTs may refer to themselves.
struct Type {
  Kind kind;
  std::string name;
  std::vector<Branch> branches;  ///< A record has one, without a name.
};

struct Term;

struct Variable {
  VariableId id;
};

/// A number, an unsigned or a float.
struct Bits {
  uint32_t value;
};

struct Symbol {
  std::string text;
};

struct Nil {};

/// Makes a record or a value of an ADT.
struct Compound {
  size_t branch;
  std::vector<Term> fields;
};

struct Call {
  Functor functor;
  std::vector<Term> operands;
  Place place;
};

struct Term {
  TypeId type;
  std::variant<Variable, Bits, Symbol, Nil, Compound, Call> form;
};

struct Literal;

/// A conjunction, in an order in which it can be evaluated: each literal reads only what earlier
/// ones bind. Whatever can end the run, such as a division, comes as late as possible.
using Body = std::vector<Literal>;

/// Binds those of its variables that are not bound yet. A negated atom has none of these.
struct Atom {
  RelationId relation;
  /// Each is a variable, Bits, a Symbol or Nil, or is absent and matches anything.
  std::vector<std::optional<Term>> arguments;
  bool isNegated = false;
};

/// Binds nothing. Both sides have one type.
struct Constraint {
  Comparator comparator;
  Term left, right;
};

// The variables that the remaining literals bind are never bound before.

struct Assignment {
  VariableId result;
  Term value;
};

/// Holds if `value` is of this branch, or is a record other than nil, and binds its fields.
struct Unpack {
  Term value;
  size_t branch;
  std::vector<VariableId> fields;
};

/// `range`.
struct Generator {
  VariableId result;
  std::vector<Term> operands;  ///< The start, the end, and perhaps the step.
};

/// Binds `result` and `witnesses`, for each binding of `parameters`.
struct Aggregate {
  Aggregator aggregator;
  VariableId result;
  std::optional<VariableId> value;     ///< What is aggregated. `count` has none.
  std::vector<VariableId> parameters;  ///< All that the body reads from outside.
  std::vector<VariableId> locals;      ///< What the body binds, and nothing outside sees.
  /// The rest of what the body binds. They take every binding that attains the extreme.
  std::vector<VariableId> witnesses;
  /// Each distinct binding of these counts once. They include `value` and the witnesses.
  std::vector<VariableId> counted;
  Body body;
};

struct Literal {
  std::variant<Atom, Constraint, Assignment, Unpack, Generator, Aggregate> form;
};

struct Rule {
  RelationId relation;
  std::vector<Term> head;
  /// Makes the rule subsumptive: it deletes the row `head` if that differs from this one. The body
  /// has an atom for each of the two.
  std::optional<std::vector<Term>> dominator;
  Body body;
  std::vector<Field> variables;  ///< Also those inside aggregates. No two have the same name.
  Place place;
};

/// What an `.input` reads or an `.output` writes, with the defaults filled in.
struct Channel {
  enum class Format { Delimited, Json, Rdf };

  Format format = Format::Delimited;
  bool isStandardStream = false;
  /// Absolute, or relative to the folder of facts or of outputs. RDF has no default.
  std::string file;
  std::string name;  ///< The relation's title on standard output.
  std::string delimiter;
  bool hasHeaders = false;
  bool isRfc4180 = false;
  bool isCompressed = false;    ///< Of an output.
  bool hasObjectRows = false;   ///< Of an output in JSON.
  std::vector<size_t> columns;  ///< Of a delimited input: where the file has each column.
  Place place;
};

struct Relation {
  std::string name;  ///< With the instances that hold it, as in `graph.edge`.
  std::vector<Field> columns;
  bool isEquivalence = false;
  std::vector<std::vector<size_t>> choiceKeys;
  std::optional<size_t> sizeLimit;
  std::vector<Channel> inputs, outputs;
  bool printsSize = false;
  std::vector<std::vector<Term>> facts;  ///< No term holds a variable or a call. Rows may repeat.
  Place place;
};

/// Relations that depend on each other, and otherwise only on earlier strata.
struct Stratum {
  std::vector<RelationId> relations;
  std::vector<size_t> rules, subsumptions;  ///< Into Program::rules.
  bool isRecursive = false;                 ///< Whether any of `rules` reads any of `relations`.
};

struct FactToProve {
  RelationId relation;
  std::vector<Term> row;  ///< No term holds a variable or a call.
};

struct Program {
  std::vector<Type> types;
  std::vector<Relation> relations;
  std::vector<Rule> rules;
  std::vector<Stratum> strata;  ///< Only what an output or a `.printsize` depends on.
  std::optional<std::string> factFolder, outputFolder;  ///< From pragmas.
  std::vector<Source> files;
  std::vector<Diagnostic> warnings;
  std::optional<FactToProve> factToProve;

  Location locate(Place place) const { return files[place.file].locate(place.span); }
};

}  // namespace trivium::frontend::datalog

#pragma once

// A program as it is written. Spans lie in the preprocessed text.

#include <optional>
#include <string>
#include <vector>

#include "frontend/datalog/operations.h"
#include "trivium/source.h"

namespace trivium::frontend::datalog::ast {

/// A name, which may have dots, or the content of a string.
struct Name {
  std::string text;
  Span span;
};

struct Formula;

struct Term {
  enum class Form {
    Variable,
    Wildcard,
    Integer,
    Unsigned,
    Float,
    String,
    Nil,
    Record,
    Branch,
    Cast,
    Call,
    Range,
    Aggregate,
  };

  Form form;
  Span span;
  /// Of a variable, a branch or a cast's type. Of a constant, its text with any sign.
  Name name;
  std::vector<Term> operands;
  Functor functor{};
  Aggregator aggregator{};
  std::vector<Formula> body;  ///< An aggregate has one.
};

struct Formula {
  enum class Form { Atom, Constraint, All, Any };

  Form form;
  Span span;
  bool isNegated = false;
  Name relation;
  Comparator comparator{};
  std::vector<Term> terms;
  std::vector<Formula> parts;  ///< `true` is All of none, and `false` its negation.
};

struct Clause {
  std::vector<Formula> heads;
  std::optional<Formula> dominator;
  std::optional<Formula> body;
  Span span;
};

struct Field {
  Name name, type;
};

struct Branch {
  Name name;
  std::vector<Field> fields;
};

struct Type {
  /// An alias is a union of one.
  enum class Form { Subtype, Union, Record, Adt };

  Form form;
  Name name;
  std::vector<Name> members;     ///< Of a union, or the base of a subtype.
  std::vector<Branch> branches;  ///< A record has one, without a name.
};

struct Relation {
  Name name;
  std::vector<Field> columns;
  bool isEquivalence = false;
  bool isInline = false;
  bool isOverridable = false;
  std::vector<std::vector<Name>> choiceKeys;
};

struct Setting {
  Name key, value;
};

struct Directive {
  enum class Form { Input, Output, PrintSize, LimitSize };

  Form form;
  Name relation;
  std::vector<Setting> options;
};

/// A component's name with its parameters or its arguments.
struct Signature {
  Name name;
  std::vector<Name> parameters;
};

struct Instance {
  Name name;
  Signature component;
};

struct Component {
  Signature signature;
  std::vector<Signature> bases;
  std::vector<Name> overridden;
  std::vector<Type> types;
  std::vector<Relation> relations;
  std::vector<Directive> directives;
  std::vector<Clause> clauses;
  std::vector<Component> components;
  std::vector<Instance> instances;
};

struct Program {
  Component top;  ///< What stands outside all components.
  std::vector<Setting> pragmas;
};

}  // namespace trivium::frontend::datalog::ast

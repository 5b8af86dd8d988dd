#pragma once

// A TriAL-QL program without its names: a list of definitions, each of which reads earlier ones.

#include <array>
#include <map>
#include <optional>
#include <variant>
#include <vector>

#include "frontend/common/plans.h"
#include "frontend/mention.h"

namespace trivium::frontend::trial {

/// An index into Program::definitions.
using RelationId = size_t;

/// Expressions speak of the triples of a match by these columns. A selection has only a left
/// triple, and so has the word of a set operator, though that sees both words.
struct Side {
  TripleColumns triple;
  Var word;
};
inline const Side kLeft = {{"s1", "p1", "o1"}, "r1"};
inline const Side kRight = {{"s2", "p2", "o2"}, "r2"};

/// The columns whose terms and words are concatenated.
using Word = std::vector<Var>;

/// Which matches count, and what each of them gives.
struct Rule {
  std::vector<Expr> triple;
  std::vector<Expr> conditions;
  Word word;
};

struct InputGraph {};

/// What an earlier program has stored under this name.
struct KeptRelation {
  std::string name;
};

/// A selection, or with `right` a join.
struct Select {
  RelationId left;
  std::optional<RelationId> right;
  Rule rule;
};

struct Closure {
  RelationId base;
  Rule rule;
  bool addsOnRight;
  Bounds levels;
};

struct SetOperation {
  enum class Kind { Union, Minus, Intersect };

  Kind kind;
  RelationId left, right;
  /// Absent only in a union, which then keeps the least word among the sides that hold a triple.
  std::optional<Word> word;
};

/// The same triples, with no words.
struct Triples {
  RelationId source;
};

struct RdfMapping {
  RelationId source;
};

struct Definition {
  std::variant<InputGraph, KeptRelation, Select, Closure, SetOperation, Triples, RdfMapping> form;
  bool hasProvenance = false;
  std::vector<Mention> mentions;
};

struct Program {
  std::vector<Definition> definitions;
  RelationId result = 0;
  /// What it stores for later programs, by name. Nothing for what it drops of those.
  std::map<std::string, std::optional<RelationId>> stored;

  std::vector<Mention> mentions() const {
    std::vector<Mention> all;
    for (const Definition& each : definitions)
      all.insert(all.end(), each.mentions.begin(), each.mentions.end());
    return all;
  }
};

}  // namespace trivium::frontend::trial

#pragma once

// The algebra that every language lowers to. A plan denotes a bag of rows.

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "ir/expr.h"
#include "ir/schema.h"
#include "support/external_call.h"
#include "support/keeping.h"
#include "support/row_counts.h"
#include "trivium/error.h"
#include "trivium/result_form.h"

namespace trivium::ir {

struct Node;

/// The name under which a Let, a Fixpoint, a Loop or an Apply offers rows to a Read.
/// Only copies of one operator may define the same name, as rewrites move plans under other names.
using RelationName = std::string;
using RelationSet = std::set<RelationName>;

/// A front end's number for a part of the user's text, such as a rule. 0 is none. It only tells an
/// analysis whom to charge: no rewrite or decision looks at it, and the text form lacks it.
using Origin = uint32_t;

/// An immutable tree of operators. Copies share their nodes.
class Plan {
 public:
  /// Computes the schema. The functions of ir/build.h are the usual way to make a plan.
  explicit Plan(Node node);

  const Node& node() const;
  template <class T>
  const T* getIf() const;
  const Schema& schema() const;
  /// The relations that it reads and does not define.
  const RelationSet& freeRelations() const;
  bool reads(const RelationName& name) const { return freeRelations().contains(name); }
  /// Whether it calls a volatile function, so that two evaluations may differ.
  bool isVolatile() const;
  /// Whether it holds an External.
  bool makesCalls() const;
  /// That of its Reads, if they all have the same.
  Origin origin() const;
  /// The number of operators, a shared subtree counting each time it occurs.
  size_t size() const;
  /// Equal for copies of one plan, and only for those.
  const void* identity() const { return facts_.get(); }

 private:
  struct Facts;
  std::shared_ptr<const Facts> facts_;
};

struct Ignored {
  bool operator==(const Ignored&) const = default;
};

/// One position of a Scan or a Read: a column to bind, a term to match, or neither. A column that
/// stands in two positions asks for the same term in both. Ignoring a position merges no rows.
using Operand = std::variant<Ignored, Var, Term>;

struct Relation {
  RelationName name;
  std::vector<CellType> cells;
};

/// The matching triples of the data.
struct Scan {
  Operand subject, predicate, object;
  /// Absent: the default graph. Otherwise it ranges over the named graphs.
  std::optional<Operand> graph;
};

/// The names of the data's named graphs, once each.
struct Graphs {
  Var column;
};

/// The matching rows of a relation, by position.
struct Read {
  Relation relation;
  std::vector<Operand> operands;
  Origin origin = 0;
};

/// Rows written out. An absent term is an unbound cell.
struct Values {
  std::vector<Var> columns;
  std::vector<std::vector<std::optional<Term>>> rows;
};

/// The natural join: shared columns hold the same term, or are unbound on one side, in which case
/// the row takes the other side's. Paths cannot be shared.
struct Join {
  std::vector<Plan> inputs;
};

/// All rows of all inputs. A column that an input lacks is unbound in its rows.
struct Union {
  std::vector<Plan> inputs;
};

struct Filter {
  Plan input;
  Expr condition;
};

/// Adds a column that the input does not have.
struct Extend {
  Plan input;
  Var column;
  Expr value;
};

/// Keeps some of the input's columns, and every row.
struct Project {
  Plan input;
  std::vector<Var> columns;
};

/// Keeps the first of each set of equal rows.
struct Distinct {
  Plan input;
};

/// A row for each term of a path, with its position from 1 as an Integer.
struct Unnest {
  Plan input;
  Var path, position, term;
};

/// Each input row with each row that `call` gives for its `arguments`.
///
/// Requests cost far more than anything else, so the front end decides which rows reach a call, and
/// no rewrite moves a join or a condition across it.
struct External {
  Plan input;
  ExternalCall call;
  std::vector<Var> arguments;
  std::vector<Var> outputs;
};

enum class ApplyKind {
  Semi,      ///< The input rows for which the body has a row.
  Anti,      ///< Those for which it has none.
  Mark,      ///< Every input row, and in the column `mark` whether the body has a row.
  Optional,  ///< The input row overlaid with each row of the body, or as it is if there is none.
};

/// Evaluates `body` for each input row, which it can read as the one-row relation `row`.
/// Left, semi and anti joins are an Apply whose body joins that row with the right side.
///
/// An Aggregate, Order, Slice, Loop or Let value in the body must not depend on the row. A Fixpoint
/// may, if it has one linear member without a key and its body is one Read of that.
struct Apply {
  ApplyKind kind;
  Plan input;
  RelationName row;
  std::vector<Var> passed;  ///< The input's columns that make up `row`.
  Plan body;
  Var mark;
};

struct Reduction {
  Var output;
  Reducer reducer;
  std::optional<Var> input;  ///< Only Count can do without.
  /// If not empty, rows of a group that agree on these columns count once.
  std::vector<Var> distinctOn;
  std::string separator;  ///< For Concat.
};

/// A row per value of `keys`; without keys, exactly one row. Holds every group in memory.
struct Aggregate {
  Plan input;
  std::vector<Var> keys;
  std::vector<Reduction> reductions;
};

struct SortKey {
  Var column;
  bool descending = false;
};

/// Sorts as ORDER BY does. Filter, Extend, Project, Distinct and Slice keep the order.
struct Order {
  Plan input;
  std::vector<SortKey> keys;
};

/// Skips `offset` rows and keeps at most `limit`, for each value of the columns `per` on its own.
struct Slice {
  Plan input;
  uint64_t offset = 0;
  std::optional<uint64_t> limit;
  std::vector<Var> per;
  /// If present, they take the place of `offset` and `limit`, which then say nothing.
  std::optional<RowCounts> counts;
};

/// Evaluates `value` once. `body` may read it any number of times.
struct Let {
  RelationName name;
  std::vector<Var> columns;  ///< The columns of `value`, in the order that a Read sees them.
  Plan value;
  Plan body;
};

/// One set of rows that a Fixpoint defines.
struct Member {
  Relation relation;         ///< Its key has terms, integers or paths.
  std::vector<Var> columns;  ///< Which columns of `seed` and `step` fill them.
  Plan seed;                 ///< Reads no member.
  Plan step;
  /// If present, it has one row for each key.
  std::optional<Keeping> keyed;

  size_t keyColumns() const { return keyColumnsOf(columns.size(), keyed); }
};

/// Ends a Fixpoint after so many rounds.
struct RoundLimit {
  RoundLimit(uint64_t rounds) : rounds(rounds) {}

  uint64_t rounds;
  /// Earlier rounds, which a rewrite has made the seed of. Only messages count them.
  uint64_t roundsInSeed = 0;
  /// Given if the last round still adds rows that the query asks for.
  std::optional<Diagnostic> warning;

  /// What is left once the seed has the rows of the first round.
  RoundLimit afterFirst() const {
    RoundLimit rest = *this;
    --rest.rounds;
    ++rest.roundsInSeed;
    return rest;
  }
};

/// Starts each member at its seed. Each round then adds the rows of every step, evaluated on the
/// members as the last round left them, until one adds nothing or `maxRounds` are done.
/// `body` reads the outcome. Without a bound the steps must be monotone.
struct Fixpoint {
  std::vector<Member> members;
  std::optional<RoundLimit> maxRounds;
  Plan body;
  /// A promise that no row is derived twice, so that rows need not be remembered.
  bool derivesOnce = false;
};

/// A bag of rows that a Loop replaces on each pass.
struct Carried {
  Relation relation;         ///< Its cells hold those of `initial` and of every pass. No paths.
  std::vector<Var> columns;  ///< Which columns of `initial` fill them.
  Plan initial;              ///< Reads none of the loop's own relations.
};

/// Evaluates `pass` at least once, each time on what the pass before left, until `maxPasses` are
/// done, `watched` is the same set as before, or Next says so. `body` reads the outcome.
///
/// It may never end, so no rewrite drops it from under its body.
struct Loop {
  std::string label;  ///< For messages, such as "line 7".
  std::vector<Carried> carried;
  std::optional<uint64_t> maxPasses;
  std::optional<size_t> watched;  ///< A position in `carried`.
  Plan pass;  ///< Any Lets, Fixpoints and Loops, one the body of the other, around a Next.
  Plan body;
};

struct Replacement {
  std::vector<Var> columns;
  Plan value;
};

/// Ends a pass. It has no rows or columns of its own.
struct Next {
  std::vector<Replacement> replacements;  ///< One for each carried relation.
  Plan goesOn;                            ///< The loop ends if this has no row.
};

struct Node
    : std::variant<Scan, Graphs, Read, Values, Join, Union, Filter, Extend, Project, Distinct,
                   Unnest, Apply, Aggregate, Order, Slice, Let, Fixpoint, Loop, Next, External> {
  using variant::variant;
};

template <class T>
const T* Plan::getIf() const {
  return std::get_if<T>(&node());
}

struct Output {
  std::string header;
  Var column;  ///< May be missing from the plan, and is then unbound.
};

/// A whole query.
struct Query {
  Plan plan;
  ResultForm form = ResultForm::Solutions;
  std::vector<Output> outputs;
  /// Whoever takes its rows can drop repeats, so that a Distinct at the top may be left to them.
  bool isTakenAsSet = false;
};

}  // namespace trivium::ir

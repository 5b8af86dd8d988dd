#pragma once

// How a query will be evaluated: which relations are stored, and for all rows the access path, the
// join order and method, where duplicates go, and the strategy of each fixpoint. It is a plain
// value that speaks of columns and relations, and not yet of registers and pipelines.

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "contract/resource.h"
#include "ir/algebra.h"

namespace trivium::plan::choice {

using ir::Expr;
using ir::Var;
using ir::VarSet;

/// Rows that are stored. Its position among the relations is its ResourceId in the program.
struct Relation {
  Resource storage;
  std::vector<ir::CellType> cells;
  double expectedRows = 0;
  /// What the query calls it, if anything.
  std::string name;
};
using Relations = std::vector<Relation>;

/// Whether a relation, or the one whose new rows it is, has a list for each term.
bool isOfPairs(const Relations& relations, ResourceId id);
/// Whether its rows are found by their first term, without being sorted.
bool isKeyed(const Relations& relations, ResourceId id);

/// What is true of the rows of a decision. plan/choose/traits.h derives it.
struct Traits {
  /// The types that the cells really have. A column that is missing is unbound.
  ir::Schema columns;
  /// If it opens its pipeline with a loop over a sorted source: for each of that loop's first
  /// columns, those that hold its term.
  std::vector<VarSet> sortedBy;
  /// Its rows must pass through one thread.
  bool isSerial = false;
  /// It is one row of constants, and needs no operator.
  bool isFree = false;
};

struct Node;

/// A way to get rows. It runs once for each row of what lies around it, and gives only the rows
/// that hold that row's terms in the `given` columns.
struct Decision {
  std::shared_ptr<const Node> node;
  VarSet given;
  Traits traits;
  /// Both are expected over the whole query.
  double calls = 1;
  double rows = 1;
  ir::Origin origin = 0;

  template <class T>
  const T* getIf() const;
};

/// Reads triples or a relation.
struct Access {
  enum class Path {
    Direct,     ///< As the rows lie, with the keys that this allows.
    Sorted,     ///< Through an index.
    Regrouped,  ///< Through an index of a growing relation.
    Sieve,      ///< Through a bit vector of one column, which only tells if there is a row.
    Gathered,   ///< The triples with one subject or object, from each predicate and graph in turn.
    Stretches,  ///< Triples as they lie, a stretch at a time.
  };

  std::variant<TripleSelection, ResourceId> source;
  /// For each column of the source. Those of triples are their `openPositions`.
  std::vector<ir::Operand> operands;
  Path path = Path::Direct;
  /// The columns, as the path has them.
  std::vector<uint32_t> order;
  /// So many at the front of `order` are looked up. Other known terms are compared.
  size_t keys = 0;
  /// Each row comes once.
  bool distinct = false;
  double rowsPerCall = 0;
};

/// Subject and object, and then those of predicate and graph that the selection does not fix.
std::vector<Position> openPositions(const TripleSelection& selection);
/// With the open positions in this order.
resource::Triples triplesOf(const TripleSelection& selection, const std::vector<uint32_t>& order);

/// One row of constants, or none.
struct Constants {
  ir::Values values;
};

/// Reads the row at hand of an Apply, a Search or a Walk.
struct CurrentRow {
  ir::Read read;
};

/// The rows of `input`, as a Read with these operands sees its `columns`.
struct Match {
  Decision input;
  std::vector<Var> columns;
  std::vector<ir::Operand> operands;
};

struct Filter {
  Decision input;
  Expr condition;
};

struct Extend {
  Decision input;
  Var column;
  Expr value;
};

struct Project {
  Decision input;
  std::vector<Var> columns;
};

struct Unnest {
  Decision input;
  Var path, position, term;
};

struct Call {
  Decision input;
  ExternalCall call;
  std::vector<Var> arguments;
  std::vector<ir::Column> outputs;
};

struct Union {
  std::vector<Decision> inputs;
};

/// See ir::Apply.
struct Apply {
  ir::ApplyKind kind;
  Decision input;
  ir::RelationName row;
  std::vector<Var> passed;
  Decision body;
  /// The columns that an optional body may change or add, or else the mark if there is one.
  std::vector<Var> outputs;
};

/// See ir::Slice. No loop follows it in its pipeline.
struct Limit {
  Decision input;
  uint64_t offset;
  std::optional<uint64_t> limit;
  std::vector<Var> per;
  std::optional<RowCounts> counts;
};

struct Distinct {
  enum class Method {
    FirstRow,     ///< All columns are given, so it stops at the first row.
    SetPerCall,   ///< Remembers the rows of one call.
    SetPerRun,    ///< Remembers the rows that agree in `runColumns`, which come together.
    SetOfAllRows  ///< Remembers all rows, on one thread, and hands each on at once.
  };

  Decision input;
  Method method;
  std::vector<Var> runColumns;
  double expectedRuns = 0;
};

// The steps of a join. Each extends the row so far, or drops it.

/// Each row of `input` that is compatible.
struct Loop {
  Decision input;
};

/// A Loop that looks up the first of some columns that is bound in the row at hand.
struct Split {
  std::vector<Var> columns;
  /// One for each column, and a last one for when none is bound.
  std::vector<Decision> inputs;
};

/// Each term that comes after the keys in all of some sorted ranges.
struct Intersect {
  Var column;
  std::vector<Access> ranges;
  /// A range that stays the same across an inner loop may become a bitmap.
  bool mayMark = false;
};

/// Of one call of an Intersect, if its shortest range has so many terms.
inline double workOfIntersecting(double shortest) { return 2 + 2 * shortest; }

/// Keeps the row if a sorted range is not empty, and puts its size in the `counts`.
struct Measure {
  Access range;
  std::vector<Var> counts;
};

/// Joins two inputs that share a new column, starting at the one that has fewer rows for the row at
/// hand.
struct ShorterFirst {
  std::array<Access, 2> ranges;
  /// Each starts at its range.
  std::array<Decision, 2> joins;
};

/// Each row of some Ranges that has the row's terms in `keys`, and a value that may lie between.
struct Between {
  struct Bound {
    Expr base = ir::unbound(), offset = ir::unbound();
  };

  ResourceId ranges;
  std::vector<Var> keys;
  Bound lower, upper;
  /// Those that come after the value.
  std::vector<ir::Column> columns;
  double rowsPerCall = 0;
};

/// Keeps the row if its term is in a bit vector.
struct Sift {
  Var column;
  ResourceId sieve;
};

struct Keep {
  Expr condition;
};

/// Fills an array anew with the sum of `weight` for each term of `key`.
struct Weigh {
  Decision input;
  Var key;
  Expr weight;
  ResourceId counts;
};

struct JoinStep {
  std::variant<Loop, Split, Intersect, ShorterFirst, Measure, Between, Sift, Keep, Weigh> action;
  /// The rows that are expected to reach it.
  double calls = 0;
};

/// Nested loops.
struct Join {
  enum class Method {
    Pairwise,  ///< An input at a time.
    Multiway,  ///< A variable at a time.
    ByKey,     ///< The first loop lists keys, and the rest is done for each on its own.
  };

  Method method;
  /// The given columns that the row has from the start.
  VarSet start;
  std::vector<JoinStep> steps;
};

/// A fixpoint with one member, in which each row follows from one earlier row.
struct Linear {
  /// The step reads the earlier row under this name.
  ir::Relation earlier;
  std::vector<Var> columns;
  /// See ir::LinearForm.
  std::vector<bool> stable;
  Decision seed, step;
};

/// Breadth first, remembering what it has found.
struct Search {
  Linear fixpoint;
  std::optional<ir::RoundLimit> limit;
};

/// Depth first, remembering nothing.
struct Walk {
  Linear fixpoint;
};

/// Searches from the seed and from the given term in `target`, until the two meet. The steps lead
/// from `source` to `target`, and back.
struct Meet {
  Var source, target;
  Decision seed, forward, backward;
};

struct Node : std::variant<Access, Constants, CurrentRow, Match, Filter, Extend, Project, Unnest,
                           Call, Union, Apply, Limit, Distinct, Join, Search, Walk, Meet> {
  using variant::variant;
};

template <class T>
const T* Decision::getIf() const {
  return std::get_if<T>(node.get());
}

// Statements fill relations. Each stands in the outermost block in which it can be done.

struct Statement;
using Block = std::vector<Statement>;

struct Sink {
  ResourceId target;
  std::vector<Expr> cells;
  /// If it differs from that of the rows.
  ir::Origin origin = 0;
  /// If present, the cells are of its rows instead. It reads the Fill's row at hand.
  std::optional<Decision> rest;
};

/// Adds each row to some relations.
struct Fill {
  Decision rows;
  std::vector<Sink> sinks;
  /// See ir::Apply.
  ir::RelationName row;
  std::vector<Var> passed;
};

/// Folds rows into groups, which hold the keys and then the reductions.
struct Group {
  Decision rows;
  std::vector<Var> keys;
  std::vector<ir::Reduction> reductions;
  ResourceId target;
};

/// Makes the requests of a call for all rows of a table, together.
struct Announce {
  ExternalCall call;
  ResourceId table;
  std::vector<uint32_t> columns;
};

/// Has the runtime work out Ranges or Witnesses from their tables.
struct Derive {
  ResourceId target;
};

/// See resource::Rules. No statement of a way has statements within it.
struct Rule {
  /// New rows come first.
  std::vector<ResourceId> needs;
  std::vector<Block> ways;
};

/// A fixpoint in semi-naive rounds.
struct Rounds {
  std::vector<ResourceId> members;
  /// For each member, the relation of the rows that it gained in the last round.
  std::vector<ResourceId> gains;
  std::optional<ir::RoundLimit> limit;
  Block seeds;
  /// The rules that hold a fixpoint or a loop of their own. They run in every round, one by one.
  Block nested;
  std::vector<Rule> rules;
  double secondsBeforeTrial = 0;
};

/// See ir::Loop. Its body is a Pass, or a choice between two.
struct Passes {
  resource::Loop loop;
  std::vector<ResourceId> carried;
  std::optional<uint64_t> maxPasses;
  std::optional<ResourceId> watched;
  /// Ends the loop by having no row.
  std::optional<ResourceId> goesOn;
  Block initial, body;
};

struct Pass {
  std::vector<ResourceId> carried;
  /// Done only the first time.
  Block ahead;
  Block each;
};

/// Two ways, of which the rows that a relation has gained by then pick one.
struct BySize {
  ResourceId relation;
  uint64_t fewestRowsIfLarge;
  Block ifSmall, ifLarge;
};

struct Statement : std::variant<Fill, Group, Announce, Derive, Rounds, Passes, Pass, BySize> {
  using variant::variant;
};

struct Decisions {
  Relations relations;
  /// Ends by filling the result.
  Block main;
  std::vector<std::string> headers;
};

}  // namespace trivium::plan::choice

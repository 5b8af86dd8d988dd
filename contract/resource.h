#pragma once

// The state that a compiled query works on. The planner asks for it in these terms, the code
// generator derives layouts from them, and the runtime creates it.

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "support/external_call.h"
#include "support/function.h"
#include "support/keeping.h"
#include "support/type.h"
#include "trivium/error.h"
#include "trivium/term.h"

namespace trivium {

using ResourceId = uint32_t;

/// The cells of a row, packed in this order.
using Layout = std::vector<Type>;

/// The words before `column`; by default, those of the whole row.
inline uint32_t wordsOf(const Layout& layout, size_t column = ~size_t{0}) {
  uint32_t words = 0;
  for (size_t i = 0; i < layout.size() && i < column; ++i) words += wordsOf(layout[i]);
  return words;
}

enum class Position : uint8_t { Subject, Predicate, Object, Graph };

/// Some of the data's triples.
struct TripleSelection {
  bool inNamedGraphs = false;
  std::optional<Term> graph;      ///< One named graph; if absent, all of them.
  std::optional<Term> predicate;  ///< If absent, all.
  /// Only triples with these will be looked at. Others may be there too, so both stay columns.
  std::optional<Term> subject, object;

  auto operator<=>(const TripleSelection&) const = default;
};

namespace resource {

/// Triples of the data, sorted by `order`, which lists the positions that the selection leaves
/// open.
struct Triples {
  TripleSelection selection;
  std::vector<Position> order;
  /// They are of one partition, and only looked up or counted. So their index may be hollow.
  bool isReadSparsely = false;
};

/// A table that divides some triples into parts. A row is a predicate, a graph, and the first and
/// the last id of a range of terms.
struct Stretches {
  /// So many stay in the cache until they are read.
  static constexpr uint64_t kUsualRows = 32'768;

  TripleSelection selection;
};

/// Triples that are fetched from where they lie when they are asked for: the subjects and objects
/// of a row of Stretches, or the rows of `triples` that have a term in their first column.
struct Gathered {
  Triples triples;
  bool isByKey = false;
};

/// A table with a row for each predicate and graph of some triples: these two, and their number of
/// triples.
struct Sizes {
  TripleSelection selection;
};

/// A table of the names of the data's graphs.
struct GraphNames {};

/// A table with the rows of a finished relation of a program. It and its indexes outlast the run.
struct Stored {
  std::string name;
};

/// A table of terms that the query spells out, row after row.
struct Constants {
  std::vector<std::optional<Term>> cells;
};

struct SortColumn {
  uint32_t column;
  bool descending;
};

/// Rows that threads append. Finishing publishes them, in place of the earlier ones.
struct Table {
  std::vector<SortColumn> order;
  /// Only so many rows at the front of the order will be read.
  std::optional<uint64_t> firstRows;
};

/// The `columns` of a table's rows, sorted. After finishing, it is built when a pipeline is to read
/// it.
struct Index {
  ResourceId table;
  std::vector<uint32_t> columns;
};

/// A table's rows, which finishing sorts by their first `keys` terms and then by a value. For the
/// keys, and a base and an offset for each end, it gives all rows whose value may lie between.
struct Ranges {
  enum class End : uint8_t {
    Open,
    Excluded,  ///< At the base, as by `<`.
    Included,  ///< As by `<=`.
    NearSum,   ///< At base plus offset, give or take rounding. Open unless both are numbers.
  };

  ResourceId table;
  uint32_t keys;
  End lower = End::Open, upper = End::Open;
};

/// A table that finishing derives from a graph, whose nodes are rows of terms. Each node is listed
/// with the last terms of up to `count` nodes that it reaches.
struct Witnesses {
  enum class Scope : uint8_t {
    AnySteps,
    SomeSteps,  ///< At least one.
    Cycle,      ///< And they lead back. All nodes of a component are listed with the same ones.
  };
  /// A row of `table` is a node, and the last term of another whose other terms are the same. A
  /// step may take several edges, through nodes of other layers than 0, which are never listed.
  struct Edges {
    ResourceId table;
    uint32_t fromLayer, toLayer;
  };

  std::vector<Edges> edges;
  /// If present, only nodes that a row of this table starts with are witnesses.
  std::optional<ResourceId> candidates;
  /// If present, a value follows there, and those are listed whose value it prefers.
  std::optional<Reducer> best;
  uint32_t count = 1;
  Scope scope = Scope::AnySteps;
};

struct Accumulator {
  Reducer reducer;
  std::string separator;
};

/// A row per key, with the accumulators in its last columns. Each thread folds into groups of its
/// own, and finishing merges them into a table.
struct Groups {
  std::vector<Accumulator> accumulators;
  /// For a key of one term: the GroupArray that takes over once the groups are many.
  std::optional<ResourceId> array;
};

/// One thread's accumulators of Groups, addressed by the id of their key.
struct GroupArray {};

/// The table that a loop carries. Threads append the next rows while they read the present ones,
/// and finishing publishes them.
struct Carried {
  /// The next rows come on top of the present ones.
  bool accumulates = false;
  /// Finishing finds out whether the set of rows has changed.
  bool isWatched = false;
  /// No pass gives a row twice.
  bool isUnique = false;
};

/// Tells the user where a run is.
struct Loop {
  std::string label;
  /// The number of loops around it.
  uint32_t nesting = 0;
};

/// A member of a fixpoint: for each term in the first column, a set of the rest. Threads propose
/// rows, and finishing adds those that are new.
struct Growing {
  /// If present, its last columns are no part of a row's identity.
  std::optional<Keeping> keyed;
  /// Finishing may hold back new rows while there are some with better numbers, which are likely to
  /// replace them.
  bool takesBestFirst = false;

  bool replacesRows() const { return keyed && keyed->replacesRows(); }
};

/// A member of a fixpoint with two terms: for each in the first column, a list of the second.
/// Threads propose a set of terms for one key at a time, and finishing adds those that are new.
struct Pairs {};
/// A member of a fixpoint with one term, as a table. Each thread proposes into a bitmap of its own.
struct Frontier {};
/// The rows that a member or a Carried gained when it was last finished: a table, or of Pairs again
/// Pairs.
struct Delta {
  ResourceId growing;
};

/// The rows of a Growing or of Pairs, with their columns in another order, by the terms of the
/// first `keys`. It is built when a pipeline is to read it, and from then on finishing adds the
/// delta.
struct Regrouped {
  ResourceId growing;
  std::vector<uint32_t> columns;
  /// One for Pairs. If rows can be replaced, a further term of their identity must follow.
  uint32_t keys = 1;
};

/// The rules of a round. None reads what another writes, so they can run side by side.
struct Rules {
  struct Action {
    enum class Kind : uint8_t { Run, Finish, Reset };

    Kind kind;
    /// Of a pipeline or a resource.
    uint32_t number;
  };
  using Way = std::vector<Action>;
  struct Rule {
    /// It gives nothing unless all these members and Deltas have rows.
    std::vector<ResourceId> needs;
    /// Each proposes the same rows. If there are several, any part of one proposes some of them.
    std::vector<Way> ways;
  };

  /// A rule keeps to its first way until it has taken so long.
  double secondsBeforeTrial = 0;
  /// Empty until the program is complete.
  std::vector<Rule> rules;
};

/// One thread's set of rows, in the order of their arrival. The last `payloadColumns` are no part
/// of a row's identity.
struct Seen {
  uint32_t payloadColumns = 0;
  /// It is what a search has reached, and so might grow without end.
  bool isOfSearch = false;
};

/// One thread's set of terms as a bitmap, and in the order of their arrival.
struct Marks {};

/// A count for each term of the data, as an array. Its rows are those above zero.
struct Weights {
  /// Threads append terms and what to add to them, and finishing publishes the sums. Otherwise each
  /// thread fills and reads counts of its own.
  bool shared = false;
};

/// Terms as a bit vector. Threads append them, and after finishing can look them up.
struct Sieve {};

/// One thread's results of a function, by the term that it was given. A row is the two.
struct Memo {
  /// A power of two.
  uint32_t rows;
};

/// Tests one column of many rows of some Triples at once, and passes those that do not plainly
/// fail. The conditions themselves still follow.
struct Screen {
  enum class Test { AtLeast, AtMost, StartsWith, LanguageIs, LanguageMatches };
  struct Condition {
    Test test;
    Term operand;
  };

  ResourceId triples;
  uint32_t column;
  std::vector<Condition> conditions;
};

/// One thread's stack of rows, with the cells of their paths.
struct Stack {};

/// One thread's rows that wait for a search each, and what it knows of the graph that they search.
struct Lanes {
  /// The step depends on so many columns at the front.
  uint32_t carriedColumns = 0;
  /// The step joins several inputs, so that it may have far more edges than they have rows.
  bool isProduct = false;
  /// Without regard to whether it pays.
  bool isForced = false;
};
/// A count that all threads share.
struct Counter {};

/// The rows that a call gives. Finishing makes the requests for all arguments that a table has in
/// its `columns`.
struct Calls {
  ExternalCall call;
  std::optional<ResourceId> announced;
  std::vector<uint32_t> columns;
};

/// What the user is told after the run, if generated code has raised it.
struct Warning {
  Diagnostic diagnostic;
};

/// Rows on their way to the result.
struct Output {
  /// Whoever takes them drops repeats.
  bool mayRepeat = false;
};

}  // namespace resource

struct Resource {
  using Kind = std::variant<
      resource::Triples, resource::GraphNames, resource::Constants, resource::Table,
      resource::Index, resource::Groups, resource::Growing, resource::Pairs, resource::Frontier,
      resource::Delta, resource::Regrouped, resource::Seen, resource::Marks, resource::Stack,
      resource::Lanes, resource::Counter, resource::Output, resource::Weights, resource::Sieve,
      resource::GroupArray, resource::Carried, resource::Loop, resource::Calls, resource::Warning,
      resource::Stretches, resource::Gathered, resource::Ranges, resource::Witnesses,
      resource::Sizes, resource::Memo, resource::Screen, resource::Stored, resource::Rules>;

  Kind kind;
  Layout layout;

  template <class Wanted>
  bool is() const {
    return std::holds_alternative<Wanted>(kind);
  }
  bool isSorted() const { return is<resource::Triples>() || is<resource::Index>(); }
  /// Whether it is a table that has its rows from the start.
  bool isGiven() const {
    return is<resource::Constants>() || is<resource::GraphNames>() || is<resource::Stored>();
  }
  bool isAddressedByTerm() const { return is<resource::Weights>() || is<resource::Sieve>(); }
};

/// The tables from which finishing derives it.
inline std::vector<ResourceId> tablesBehind(const Resource& derived) {
  if (const auto* index = std::get_if<resource::Index>(&derived.kind)) return {index->table};
  if (const auto* ranges = std::get_if<resource::Ranges>(&derived.kind)) return {ranges->table};
  std::vector<ResourceId> tables;
  if (const auto* witnesses = std::get_if<resource::Witnesses>(&derived.kind)) {
    for (const resource::Witnesses::Edges& each : witnesses->edges) tables.push_back(each.table);
    if (witnesses->candidates) tables.push_back(*witnesses->candidates);
  }
  return tables;
}

/// The member of a fixpoint that a Delta or a Regrouped follows. Any other resource itself.
inline const Resource& originalOf(const std::vector<Resource>& resources, ResourceId id) {
  if (const auto* delta = std::get_if<resource::Delta>(&resources[id].kind))
    return resources[delta->growing];
  const auto* copy = std::get_if<resource::Regrouped>(&resources[id].kind);
  return resources[copy ? copy->growing : id];
}

/// Whether readers find its rows by their first term, in a GrowingView or a PairsView.
inline bool isKeyed(const std::vector<Resource>& resources, ResourceId id) {
  const Resource& original = originalOf(resources, id);
  return original.is<resource::Pairs>() ||
         (original.is<resource::Growing>() && !resources[id].is<resource::Delta>());
}

}  // namespace trivium

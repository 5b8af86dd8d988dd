#pragma once

// The physical plan: pipelines of nested loops over resources, and the order to run them in.
//
// An operator takes one row at a time from those before it, and hands on any number of rows. A row
// lives in registers, which expressions name as if they were columns. Each is assigned once.

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "contract/resource.h"
#include "ir/expr.h"
#include "support/families.h"
#include "support/row_counts.h"

namespace trivium::plan {

using ir::Expr;
using Register = ir::Var;

struct Operator;
using Chain = std::vector<Operator>;

/// A chain, and what it yields for each of its rows.
struct Arm {
  Chain chain;
  std::vector<Expr> results;
};

/// What later operators read of a term, besides its id.
struct TermUse {
  bool readsValue = false;
  bool readsText = false;
  /// A Memo in which it is looked up.
  std::optional<ResourceId> memo;
};

/// A look-up in a sorted source that is soon to come, and those that its first row will lead to.
struct Prefetch {
  ResourceId source;
  std::vector<Prefetch> then;
  /// Of the term in that row's second column.
  TermUse use;
};

/// A column whose terms are fetched from the dictionary some rows ahead.
struct TermsAhead {
  uint32_t column;
  TermUse use;
};

/// The array of groups that the rows of a look-up end in, and the column that picks their group.
struct GroupsAhead {
  ResourceId array;
  uint32_t column;
};

/// Loops over the rows of `source` whose first columns are `keys`. A table takes no keys, and a
/// keyed relation none, one, or all that tell its rows apart. A Regrouped takes its own.
struct Lookup {
  ResourceId source;
  std::vector<Expr> keys;
  /// For the columns after the keys; empty names are not loaded.
  std::vector<Register> outputs;
  /// Of a sorted source: skip rows that agree with the one before on all of `outputs`.
  bool distinct = false;
  double estimatedRows = 0;
  /// Of a sorted source: later look-ups of the term in its second column.
  std::vector<Prefetch> prefetches;
  /// Of a sorted source whose rows are read one after another.
  std::optional<GroupsAhead> groupsAhead;
  std::vector<TermsAhead> termsAhead;
  /// Of a scan of triples that opens a pipeline: its rows come through this Screen.
  std::optional<ResourceId> screen;
};

/// Loops over the terms that come after the keys in all of some sorted sources, once each. Every
/// side leaps ahead to the others' terms, so the work follows the shortest.
struct Merge {
  struct Side {
    /// Has no outputs. That of the first side has keys.
    Lookup terms;
    /// Marks that stand in for the terms, once the same keys have come often enough to pay for
    /// setting them. Never on the first side.
    std::optional<ResourceId> marks;
  };

  std::vector<Side> sides;
  Register output;
};

/// Passes the row if a sorted or keyed source has rows with the keys, and counts them without a
/// loop.
struct Measure {
  Lookup rows;
  Register output;
};

/// Fills this thread's Weights anew. The results of `rows` are a term, and what to add to it.
struct Weigh {
  Arm rows;
  ResourceId weights;
};

struct Test {
  Expr condition;
};

/// Converts `value` to the type of `output`.
struct Compute {
  Register output;
  Expr value;
  /// If present, `value` reads one register, a term, and this Memo has its results so far.
  std::optional<ResourceId> memo;
};

/// Loops over the terms of a path.
struct Spread {
  Expr path;
  Register position, term;
};

/// Loops over the rows that Calls, Gathered or Ranges give for some arguments.
struct Invoke {
  ResourceId source;
  std::vector<Expr> arguments;
  std::vector<Register> outputs;
  /// Others can tell how often it runs.
  bool isExternal = true;
};

/// The rows of each arm in turn.
struct Branch {
  std::vector<Arm> arms;
  std::vector<Register> outputs;
};

/// The rows of `attempt`, or else one row of `otherwise`.
struct Fallback {
  Arm attempt;
  std::vector<Expr> otherwise;
  std::vector<Register> outputs;
};

/// Runs `chain` up to its first row.
struct Probe {
  enum class Keep { IfAny, IfNone, Always };

  Chain chain;
  Keep keep;
  Register found;  ///< For Always.
};

/// Runs `chain`, which ends in an Append, and then passes the row on.
struct Aside {
  Chain chain;
};

/// Empties this thread's Seen or Marks.
struct Forget {
  ResourceId set;
};

/// Passes a row only if it could add `row` to this thread's Seen or Marks.
struct Dedupe {
  ResourceId set;
  std::vector<Expr> row;
};

/// Ends a fixpoint after so many rounds.
struct Bound {
  uint64_t rounds;
  /// See ir::RoundLimit.
  uint64_t roundsInSeed = 0;
  /// Raised if the last round adds rows.
  std::optional<ResourceId> warning;
};

/// A breadth-first search: hands on each result of `seed`, and each result of `step` on a row
/// handed on, once.
struct Search {
  Arm seed;
  Arm step;
  std::vector<Register> row;
  ResourceId visited;
  std::optional<Bound> bound;
  /// The sets of the Dedupes in `step` that last for a whole search.
  std::vector<ResourceId> passed;
  /// If the Batch before it has solved the search, it only hands on the results.
  std::optional<ResourceId> lanes;

  /// Its step hardly branches, so that nearly every row it finds is new.
  bool isNarrow = false;
  /// If present, it hands on one row with the number of its results, unless there are none.
  std::optional<Register> count;
  /// If present, it does so only where this holds. Elsewhere it hands on each result, counted as 1.
  std::optional<Expr> countsIf;
};

/// Holds back a morsel's rows, and hands them on in order. Meanwhile it may solve the searches that
/// follow, many at once, for which it has a copy of their seed and step.
struct Batch {
  ResourceId lanes;
  /// All registers that later operators read.
  std::vector<Register> kept;
  Arm seed;
  Register node;
  Arm step;
  /// Marks of the nodes whose step is recorded.
  ResourceId explored;
};

/// Passes the row if steps lead from a result of `seed` to `goal`. It searches from both ends,
/// always at the one that has seen less, until they meet or one has nowhere left to go.
struct Meet {
  struct End {
    Register node;
    Arm step;
    ResourceId visited;
  };

  Arm seed;
  Expr goal;
  End forward, backward;
};

/// A depth-first walk that remembers nothing but the rows it has yet to extend.
struct Walk {
  std::vector<Expr> start;
  Arm step;
  std::vector<Register> row;
  ResourceId stack;
};

/// Passes the rows from number `offset` on, at most `limit`. With a Counter it stops the pipeline
/// after them, so no loop may follow. With a Seen it counts for each value of `per`.
struct Limit {
  ResourceId counter;
  uint64_t offset;
  std::optional<uint64_t> limit;
  std::vector<Expr> per;
  /// As in ir::Slice.
  std::optional<RowCounts> counts;
};

/// Goes before a Lookup in Pairs whose terms are only appended to `target`, with `key`. If they are
/// many and have a bitmap, it proposes that a word at a time, and does not pass the row.
struct Unite {
  ResourceId target;
  Expr key;
  ResourceId source;
  Expr sourceKey;
};

/// Writes a row to a Table, a Carried, an Output, a Sieve, shared Weights or a member of a
/// fixpoint. Pairs, a Frontier and a Sieve take only terms that existed when the pipeline started.
struct Append {
  ResourceId target;
  std::vector<Expr> row;
};

struct Contribution {
  std::optional<Expr> input;
  /// If present, only rows that pass this contribute.
  std::optional<Dedupe> once;
};

/// Updates the accumulators of one of Groups.
struct Fold {
  ResourceId groups;
  std::vector<Expr> keys;
  std::vector<Contribution> contributions;
  /// If present, all accumulators count rows, and the row stands for so many.
  std::optional<Expr> rows;
};

struct Operator : std::variant<Lookup, Merge, Test, Compute, Spread, Branch, Fallback, Probe,
                               Forget, Dedupe, Search, Batch, Meet, Walk, Limit, Unite, Append,
                               Fold, Measure, Weigh, Invoke, Aside> {
  using variant::variant;

  /// The rows that are expected to reach it, over the whole query. Zero if unknown.
  double expectedRuns = 0;
  /// See ir::Origin.
  uint32_t origin = 0;
};

/// Whether it can hand on several rows for one.
bool isLoop(const Operator& op);
/// The chains nested directly in an operator.
std::vector<const Chain*> chainsOf(const Operator& op);
std::vector<Chain*> chainsOf(Operator& op);
/// The look-ups that it makes itself.
std::vector<const Lookup*> lookupsOf(const Operator& op);
/// Calls `visit` on each operator, and on those nested in it.
void forEachOperator(std::span<const Operator> chain,
                     const std::function<void(const Operator&)>& visit);
/// The number of operators, nested ones included.
size_t weightOf(const Operator& op);

struct Pipeline {
  /// Ends in an Append or a Fold, or in an Aside with one.
  Chain chain;
  /// The position of the Lookup whose rows threads share out, if there is one.
  std::optional<size_t> source;
  bool serial = false;
  /// Whether one row of the source, or the one run without a source, is expected to take long.
  bool heavy = false;
  double estimatedWork = 0;
};

/// The last Append, or the Fold.
const Operator& sinkOf(const Pipeline& pipeline);
/// The resource that the sink writes to.
ResourceId targetOf(const Pipeline& pipeline);
/// Those that its expressions spell out.
std::vector<Term> constantsIn(const Pipeline& pipeline);

struct Step;
using Block = std::vector<Step>;

struct Run {
  uint32_t pipeline;
};

struct Finish {
  ResourceId resource;
};

struct Reset {
  ResourceId resource;
};

/// Finishes `members`, then runs `body` and finishes them again, until they gain nothing.
struct Rounds {
  std::vector<ResourceId> members;
  Block body;
  std::optional<Bound> bound;
};

/// Runs `body` and then finishes `carried`, until one of the conditions ends it.
struct Passes {
  ResourceId loop;
  std::vector<ResourceId> carried;
  Block body;
  std::optional<uint64_t> maxPasses;
  /// Ends it by staying the same set.
  std::optional<ResourceId> watched;
  /// The last of `carried`, which ends it by having no row.
  std::optional<ResourceId> goesOn;
};

/// Within Passes: runs `body` in the first pass that reaches it.
struct Once {
  Block body;
};

/// See resource::Rules. The steps of a way are Run, Finish and Reset.
struct Rules {
  struct Rule {
    std::vector<ResourceId> needs;
    std::vector<Block> ways;
  };

  ResourceId resource;
  std::vector<Rule> rules;
};

/// Two plans for a pass, of which the rows that a Carried has gained so far pick one.
struct Choose {
  ResourceId member;
  uint64_t fewestRowsIfLarge;
  Block ifSmall, ifLarge;
};

struct Step : std::variant<Run, Finish, Reset, Rounds, Rules, Passes, Once, Choose> {
  using variant::variant;
};

/// The blocks nested directly in a step.
std::vector<Block*> blocksOf(Step& step);
/// At any depth.
std::vector<const Rules*> rulesIn(const Block& block);

/// A column of some Triples, most of whose terms are looked at.
struct ScannedTerms {
  ResourceId triples;
  uint32_t column;
  TermUse use;
};

struct Program {
  ir::Schema registers;
  /// Those of type Term that may hold a term made during their pipeline, and so fit in no Marks.
  ir::VarSet unsettled;
  /// What those that are compared or calculated with are expected to hold.
  std::map<Register, Families> families;
  std::vector<ScannedTerms> scannedTerms;
  std::vector<Resource> resources;
  std::vector<Pipeline> pipelines;
  Block main;
  std::vector<std::string> headers;
  /// What the query calls some of the resources.
  std::map<ResourceId, std::string> names;
  /// Its code counts the rows of each operator.
  bool isAnalyzed = false;
};

/// What the expression is expected to give, if its registers hold what `ofRegister` says.
Families familiesOf(const Expr& expr, const std::function<Families(const Register&)>& ofRegister);
Families familiesOf(const Expr& expr, const Program& program);

enum class Use { OutsideRules, FirstWay, OtherWay };
/// By pipeline.
std::vector<Use> usesOfPipelines(const Program& program);

/// The number of each operator, nested ones included.
std::map<const Operator*, uint32_t> numberOperators(const Program& program);

}  // namespace trivium::plan

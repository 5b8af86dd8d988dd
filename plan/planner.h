#pragma once

// The planner turns each operator of the algebra into operators of a chain. Whatever it can, it
// evaluates in place, for the row at hand; the rest it computes in earlier pipelines and looks up.

#include <deque>
#include <functional>
#include <map>
#include <set>
#include <span>

#include "plan/assembler.h"
#include "plan/estimator.h"
#include "plan/join_order.h"
#include "plan/plan.h"

namespace trivium::plan {

/// Where each column's cell is: a register, a constant, or unbound.
using Bindings = std::map<ir::Var, Expr>;

/// What the operator above wants of a plan's rows.
struct Request {
  /// Only rows that hold these terms, which are bound.
  Bindings given;
  /// It would help if rows that agree on these columns came together.
  ir::VarSet together;
  /// No loop lies between here and the end of the pipeline.
  bool endsPipeline = false;
  /// A limit above may end the pipeline early.
  bool stopsEarly = false;
  /// At most so many rows at the front will be used.
  std::optional<uint64_t> firstRows;
};

/// Rows that earlier steps leave in a resource.
struct Stored {
  ResourceId resource;
  /// For each position of the relation, the column that holds it.
  std::vector<uint32_t> columns;
  std::vector<ir::CellType> cells;
  /// The block whose steps fill it.
  size_t depth = 0;
  double estimatedRows = 0;
  /// Of a member whose rounds are being planned: the resources to finish after each round.
  std::vector<ResourceId>* finishedEachRound = nullptr;
  /// Copies in other orders, by their columns.
  std::map<std::vector<uint32_t>, ResourceId> copies;
  /// Of a member after its last round: its rows as a table, once that was needed.
  Stored* asTable = nullptr;
  /// It is a Carried that only grows, and its passes are being planned.
  bool accumulates = false;
  /// By column.
  std::map<uint32_t, ResourceId> sieves;
};

struct Joining;
struct WeightedAggregate;

class Planner {
 public:
  Planner(const ir::Statistics& statistics, const Options& options)
      : estimator_(statistics), options_(options) {}

  Program plan(const ir::Query& query) &&;

 private:
  /// A relation in scope: rows in a resource, or one row in registers.
  using Source = std::variant<Stored*, std::vector<Expr>>;
  /// For each column of a resource: what the operand asks of it.
  struct Pattern;
  /// A loop whose pass is being planned.
  struct OpenLoop {
    const ir::Loop& op;
    const Passes& passes;
    /// Of the pass's block. The one before it runs once, ahead of the pass.
    size_t depth;
    double expectedPasses;
  };

  // planner.cpp: the operators that work row by row.
  Bindings emit(const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Union& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Extend& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Project& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Unnest& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Apply& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Let& op, const ir::Plan& plan, Flow& flow, const Request& request);
  /// Adds a Branch whose arms are made by calling `arm` with each number below `count`.
  Bindings branch(size_t count, Flow& flow, const std::function<Bindings(size_t, Flow&)>& arm);
  Expr compute(const ir::Var& hint, const Expr& value, ir::CellType type, Flow& flow);
  Expr asTerm(const Expr& operand, Flow& flow);
  Register merged(const ir::Var& hint, const std::vector<Expr>& alternatives);
  /// Whether the operand is a term that existed when the pipeline started, and so fits in Marks.
  bool isSettledTerm(const Expr& operand) const;
  ResourceId addSet(const std::vector<Expr>& row, bool settled);

  // access.cpp: reading rows.
  Bindings emit(const ir::Scan& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Graphs& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Read& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Values& op, const ir::Plan& plan, Flow& flow, const Request& request);
  /// With `distinct`, gives each row once, or nothing if no sorted source makes that cheap.
  std::optional<Bindings> readLeaf(const ir::Plan& leaf, Flow& flow, const Request& request,
                                   bool distinct);
  Bindings readTriples(const ir::Scan& scan, const Size& size, Flow& flow, const Request& request,
                       bool distinct);
  Bindings readStored(Stored& stored, const std::vector<ir::Operand>& operands, const Size& size,
                      Flow& flow, const Request& request, bool distinct = false);
  Bindings readGrowing(Stored& stored, const Pattern& pattern, const Size& size, Flow& flow,
                       const Request& request, bool distinct);
  Bindings lookUp(ResourceId source, const Pattern& pattern, const std::vector<uint32_t>& order,
                  size_t keys, const Size& size, Flow& flow, bool distinct);

  // storing.cpp
  Stored& tableOf(Stored& member);
  /// Computes `plan` in pipelines of its own, by default as early as it can. Columns in `asTerms`
  /// can serve as keys.
  Stored& store(const ir::Plan& plan, const std::vector<ir::Var>& columns,
                const ir::VarSet& asTerms, std::optional<size_t> wantedDepth = std::nullopt);
  /// The groups that `flow` only reads, if `row` has their cells as they are and `cells` wants them
  /// so.
  Stored* groupsBehind(const Flow& flow, const std::vector<Expr>& row,
                       const std::vector<ir::CellType>& cells, size_t depth);
  /// Stores `plan`, and returns a Read of it.
  ir::Plan storeAsRelation(const ir::Plan& plan, const std::vector<ir::Var>& columns,
                           const ir::VarSet& asTerms, std::optional<size_t> depth = std::nullopt);
  Bindings emitStored(const ir::Plan& plan, Flow& flow, const Request& request);
  Stored& addStored(ResourceId resource, std::vector<ir::CellType> cells, size_t depth,
                    double rows);
  /// The outermost block in which the plan can be stored. It must not read a row.
  size_t depthOf(const ir::Plan& plan) const;
  /// Whether it reads a relation that is one row in registers.
  bool readsRow(const ir::Plan& plan) const;

  // calls.cpp
  Bindings emit(const ir::External& op, const ir::Plan& plan, Flow& flow, const Request& request);
  /// The same rows, after steps that announce the calls of the body, if there are any to announce.
  std::optional<ir::Plan> withCallsAnnounced(const ir::Apply& op, const ir::Plan& plan);
  void announce(const ExternalCall& call, const ir::Plan& rows,
                const std::vector<ir::Var>& arguments);
  /// Returns a Read of the rows, which `isAnnounced` knows.
  ir::Plan storeForCalls(const ir::Plan& rows);
  bool isAnnounced(const ir::Plan& rows) const;

  // joins.cpp
  Bindings emit(const ir::Join& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Filter& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emitJoin(const ir::Plan& plan, std::vector<Expr> conditions, Flow& flow,
                    const Request& request);
  void joinPairwise(Joining& join);
  /// Extends the row by the input at `step` of the order, if possible sorted by `leading`.
  void joinWhole(Joining& join, size_t step, const ir::VarSet& leading);
  /// Adds the sieves and conditions that the row has become complete enough for.
  void testEarly(Joining& join);
  Bindings joinWith(const ir::Plan& input, Bindings row, Flow& flow, const ir::VarSet& together,
                    bool maySplit);

  // multiway.cpp
  void joinByVariables(Joining& join);
  /// Stores the inputs that would be computed once and indexed anyway, to be read like scans.
  void storeInputs(Joining& join);
  /// Drops rows whose terms a waiting input lacks, so that no loop starts for them. The inputs at
  /// `steps` need no such check, as they are part of the next loop.
  void checkAllBut(Joining& join, const std::vector<size_t>& steps);
  /// Whether the input is a leaf that can be read in any sorted order.
  bool isSortable(const ir::Plan& input) const;
  /// Binds `name` to the terms that all the inputs at `steps` have for it.
  void intersect(Joining& join, const ir::Var& name, const std::vector<size_t>& steps);
  /// The rows of a sortable input that agree with `row`, sorted by the columns in `next`.
  Lookup rangeOf(const ir::Plan& input, const Bindings& row, const ir::VarSet& next, Flow& flow);

  // prefetches.cpp
  void planPrefetches(std::span<Operator> chain);
  std::vector<Prefetch> lookupsOf(const Register& term, std::span<const Operator> later);

  // reduction.cpp
  void reduce(Joining& join);
  /// Narrows the sieves of `columns` to the terms that the scan at `step` has in surviving rows.
  void sift(Joining& join, size_t step, const ir::VarSet& columns);
  /// The input at `step`, or if that is a fixpoint which would be searched many times for the same
  /// terms, a table of its rows for those that the earlier inputs have.
  ir::Plan restricted(const Joining& join, size_t step);

  // ordering.cpp
  Bindings emit(const ir::Order& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Slice& op, const ir::Plan& plan, Flow& flow, const Request& request);

  // distinct.cpp
  Bindings emit(const ir::Distinct& op, const ir::Plan& plan, Flow& flow, const Request& request);
  bool dedupeWithinSourceGroups(const Bindings& row, const Size& size, Flow& flow);
  Dedupe dedupeAcrossPipeline(std::vector<Expr> row, Flow& flow);

  // aggregates.cpp
  Bindings emit(const ir::Aggregate& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emitWeighted(const WeightedAggregate& weighted, Flow& flow, const Request& request);
  /// Sums `weight` for each term of `key`, in pipelines of its own.
  Stored& countInArray(const ir::Plan& rows, const ir::Var& key, const Expr& weight);
  Bindings emitMeasure(const ir::Aggregate& op, Flow& flow, const Request& request);
  /// Ends `flow` in a Fold. The result holds the keys and then the reductions.
  Stored& fold(const ir::Aggregate& op, const Bindings& row, Flow flow, size_t depth,
               double groups);

  // fixpoints.cpp
  Bindings emit(const ir::Fixpoint& op, const ir::Plan& plan, Flow& flow, const Request& request);
  /// Searches or walks for the row at hand. The body of `op` is one Read.
  Bindings emitInPlace(const ir::Fixpoint& op, const ir::LinearForm& form, bool isCorrelated,
                       Flow& flow, const Request& request);
  /// Whether it is one large search, which threads should share.
  bool prefersFrontier(const ir::Fixpoint& op, const ir::LinearForm& form, const Flow& flow,
                       const Request& request);
  bool prefersRounds(const ir::Fixpoint& op, const ir::LinearForm& form);
  std::vector<Expr> emitSearches(const ir::Fixpoint& op, const ir::LinearForm& form,
                                 const Bindings& known, Flow& flow, ir::VarSet together);
  std::vector<Expr> emitSearch(const ir::Fixpoint& op, const ir::LinearForm& form,
                               const Bindings& known, Flow& flow);
  std::vector<Expr> emitWalk(const ir::Fixpoint& op, const ir::LinearForm& form,
                             const Bindings& known, Flow& flow);
  /// For a fixpoint whose stable columns are `known`, and whose one other column should be `goal`.
  void emitMeet(const ir::Member& member, const ir::Edges& edges, const Bindings& known,
                const Expr& goal, Flow& flow);
  /// Plans the step for a row that is `row` where that has a cell, and in new registers elsewhere.
  Arm planStep(const ir::Fixpoint& op, const ir::LinearForm& form,
               std::vector<std::optional<Expr>>& row, std::vector<Register>& moving, Flow& flow);

  // rounds.cpp
  std::optional<Bound> boundOf(const ir::Fixpoint& op);
  /// With `asFrontier`, the one member has one term and a linear step.
  void planRounds(const ir::Fixpoint& op, size_t depth, bool asFrontier);
  void propose(const ir::Plan& rows, const ir::Member& member, const Stored& target, size_t depth);
  void proposeInOnePipeline(const ir::Plan& rows, const ir::Member& member, const Stored& target,
                            size_t depth);

  // loops.cpp
  Bindings emit(const ir::Loop& op, const ir::Plan& plan, Flow& flow, const Request& request);
  Bindings emit(const ir::Next& op, const ir::Plan& plan, Flow& flow, const Request& request);
  /// The steps of one pass, if the carried relations have these sizes.
  Block planPass(const ir::Loop& op, const Passes& passes, const std::vector<Size>& sizes);
  void fill(ResourceId carried, const ir::Plan& rows, const std::vector<ir::Var>& columns,
            size_t depth);
  /// Whether the plan has the same rows in each pass of a loop that is being planned.
  bool isInvariant(const ir::Plan& plan) const;
  /// The inputs of a join, with invariant ones joined ahead of the passes where that pays.
  std::vector<ir::Plan> withInvariantsJoined(std::vector<ir::Plan> inputs);
  /// By input: the cost of indexing in each pass those that change, if the loops start at this one.
  std::vector<double> costsOfIndexing(const std::vector<ir::Plan>& inputs);
  /// The terms in one column of a table that changes with each pass, as a Sieve.
  ResourceId sieveOf(Stored& table, uint32_t column);

  // revisions.cpp
  /// Plans a rule twice if its best join order turns on how large a member of `op` has become.
  void proposeBySize(const ir::Plan& rule, const ir::Fixpoint& op, const std::vector<Size>& sizes,
                     const ir::Member& head, const Stored& target);

  // rules.cpp
  /// The same set of `needed` columns, from loops in which equal terms in `key` come together.
  ir::Plan groupedBy(const ir::Plan& rule, const ir::Var& key, ir::VarSet needed);
  ir::Plan groupedBy(const ir::Join& rule, const ir::Plan& plan, const ir::Var& key,
                     const ir::VarSet& needed);

  Assembler assembler_;
  Estimator estimator_;
  Options options_;
  std::map<ir::RelationName, Source> sources_;
  std::deque<Stored> stored_;
  std::vector<OpenLoop> loops_;
  /// Stored plans that read no relation, by fingerprint, so that equal ones are computed once.
  std::map<std::string, Stored*> shared_;
  std::map<std::pair<TripleSelection, std::vector<Position>>, ResourceId> tripleIndexes_;
  /// Registers of type Term that may hold a term made during their pipeline.
  std::set<Register> fresh_;
  ir::RelationSet announced_;
};

/// `expr` over registers. A column without a binding is unbound.
Expr substitute(const Expr& expr, const Bindings& row);
Expr cellOf(const Bindings& row, const ir::Var& column);
std::vector<Expr> cellsOf(const Bindings& row, const std::vector<ir::Var>& columns);
/// Each column of `plan` in turn.
std::vector<ir::Operand> operandsFor(const ir::Plan& plan);
ir::VarSet namesOf(const Bindings& row);
/// The request without those of its given columns that `plan` lacks.
Request narrowed(Request request, const ir::Plan& plan);

}  // namespace trivium::plan

#pragma once

#include "codegen/sql/expressions.h"
#include "codegen/sql/program.h"

namespace trivium::sql {

/// A relation in scope.
struct Stored {
  std::string table;
  std::vector<Kind> kinds;
  /// The number of the block whose steps fill it.
  size_t depth = 0;
};

class Translator {
 public:
  Translator(const ir::Statistics& statistics, const SqlOptions& options,
             const std::optional<Reductions>& reductions)
      : statistics_(statistics), options_(options), reductions_(reductions) {}

  Program translate(const ir::Query& query) &&;
  Program translate(const ir::Program& program) &&;

 private:
  /// A loop whose pass is being translated.
  struct OpenLoop {
    const ir::Loop& op;
    Passes& passes;
    size_t depth;
  };

  // translator.cpp: names, subqueries and tables.
  Select emit(const ir::Plan& plan);
  std::string newName(const std::string& hint);
  /// A Select of a table or a statement, whose columns are like `cells` and get the `names`.
  Select over(const std::string& source, const std::vector<ir::Var>& names,
              const std::vector<Cell>& cells);
  /// The same rows as a subquery, which ends in `tail`.
  Select nested(const Select& rows, const std::string& tail = "", bool isDistinct = false);
  Select stored(const Select& rows, size_t depth);
  /// The statement for a table of these `columns` and `kinds`.
  std::string filling(const ir::Plan& rows, const std::vector<ir::Var>& columns,
                      const std::vector<Kind>& kinds, bool isDistinct = false);
  /// Computes `plan` as early as it can. With `keys`, it is kept partitioned by those.
  Stored store(const ir::Plan& plan, const std::vector<ir::Var>& columns,
               const std::optional<ir::VarSet>& keys = std::nullopt);
  /// A Read of a table with the `columns` of `plan`.
  ir::Plan readOf(const Stored& table, const ir::Plan& plan, const std::vector<ir::Var>& columns);
  size_t depthOf(const ir::Plan& plan) const;

  // rows.cpp: the operators that work row by row.
  Select emit(const ir::Scan& op, const ir::Plan& plan);
  Select emit(const ir::Graphs& op, const ir::Plan& plan);
  Select emit(const ir::Read& op, const ir::Plan& plan);
  Select emit(const ir::Values& op, const ir::Plan& plan);
  Select emit(const ir::Union& op, const ir::Plan& plan);
  Select emit(const ir::Filter& op, const ir::Plan& plan);
  Select emit(const ir::Extend& op, const ir::Plan& plan);
  Select emit(const ir::Project& op, const ir::Plan& plan);
  Select emit(const ir::Unnest& op, const ir::Plan& plan);
  Select emit(const ir::Let& op, const ir::Plan& plan);
  [[noreturn]] static Select emit(const ir::External& op, const ir::Plan& plan);
  /// The rows on which `expr` is evaluated.
  Select emitInputOf(const ir::Expr& expr, const ir::Plan& input);
  /// Binds and tests the `operands`, which stand for the `cells`.
  void match(const std::vector<ir::Operand>& operands, const std::vector<Cell>& cells,
             Select& rows);

  // joins.cpp
  Select emit(const ir::Join& op, const ir::Plan& plan);
  /// Adds the cells of `right` to `left`, and returns the conditions of joining them.
  static std::vector<std::string> merge(Cells& left, const Cells& right);
  double estimatedRows(const ir::Plan& plan) const;
  std::vector<ir::Plan> ordered(std::vector<ir::Plan> inputs) const;
  /// One input of a join, partitioned once if a loop is about to join it with `keys` many times.
  Select emitInput(const ir::Plan& input, const ir::VarSet& keys, size_t depthOfJoin);
  /// The ExtVP table that can stand in for a scan in a join with the `others`.
  std::optional<Select> emitReduced(const ir::Plan& input, const std::vector<ir::Plan>& others);

  // applies.cpp
  Select emit(const ir::Apply& op, const ir::Plan& plan);
  /// For a body that joins the row with something else.
  std::optional<Select> emitAsJoin(const ir::Apply& op, const ir::Plan& plan);
  /// `found` are the cells of the body's rows, over `left` and the subquery `right`.
  Select joinOuter(const ir::Apply& op, Select left, const Select& right,
                   const std::vector<std::string>& conditions, const Cells& found);
  /// As a subquery with a further column that is never NULL.
  Select marked(Select rows);

  // grouping.cpp: the operators that compare rows with each other.
  Select emit(const ir::Distinct& op, const ir::Plan& plan);
  Select emit(const ir::Aggregate& op, const ir::Plan& plan);
  Select emit(const ir::Order& op, const ir::Plan& plan);
  Select emit(const ir::Slice& op, const ir::Plan& plan);
  Select grouped(Select rows, const std::vector<ir::Var>& keys,
                 const std::vector<ir::Reduction>& reductions);
  /// Numbers the rows from 1 for each value of `per`, in their order.
  Select numbered(Select rows, const std::vector<ir::Var>& per, const ir::Var& number);

  // loops.cpp
  Select emit(const ir::Fixpoint& op, const ir::Plan& plan);
  Select emit(const ir::Loop& op, const ir::Plan& plan);
  Select emit(const ir::Next& op, const ir::Plan& plan);
  /// Also puts the members in scope.
  Rounds roundsFor(const ir::Fixpoint& op, size_t depth, std::string reason);
  std::string newRows(const ir::Plan& rows, const ir::Member& member, bool derivesOnce,
                      bool isSeed);

  // searches.cpp
  /// Nothing if the fixpoint can run as compiled code on the executors.
  std::optional<std::string> obstacleToSearch(const ir::Fixpoint& op) const;
  /// `whole` is the fixpoint with a Read for a body, or an Aggregate of counts over that.
  ir::Plan search(const ir::Plan& whole);
  /// The same rows from the shipped data, for which it adds a statement to `lines`.
  ir::Plan ship(const ir::Plan& leaf, std::vector<std::string>& lines);
  std::optional<Select> emitCountedSearch(const ir::Aggregate& op, const ir::Plan& plan);

  const ir::Statistics& statistics_;
  const SqlOptions& options_;
  const std::optional<Reductions>& reductions_;
  Expressions expressions_;
  Program program_;
  /// The main one, and the body of each open loop.
  std::vector<Steps> blocks_{1};
  std::vector<OpenLoop> loops_;
  std::map<ir::RelationName, Stored> relations_;
  /// By fingerprint, the stored plans that read no relation.
  std::map<std::string, Stored> shared_;
  size_t names_ = 0;
};

}  // namespace trivium::sql

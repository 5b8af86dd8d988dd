#pragma once

#include <map>

#include "plan/decisions.h"
#include "plan/program.h"

namespace trivium::plan {

/// A pipeline, or a chain within one, while operators are added to it.
struct Flow {
  Chain chain;
  /// How often the next operator is expected to run, over the whole query.
  double rows = 1;
  double work = 0;
  /// Its rows come in an order that must be kept, or it uses state that threads cannot share.
  bool serial = false;
  /// What must be reset before each run of the pipeline.
  std::vector<ResourceId> resets;

  void add(Operator op) { chain.emplace_back(std::move(op)).expectedRuns = rows; }
  /// A flow for a chain that runs once for each row of this one.
  Flow inner() const { return {.rows = rows}; }
  Chain absorb(Flow inner) {
    work += inner.work;
    serial |= inner.serial;
    resets.insert(resets.end(), inner.resets.begin(), inner.resets.end());
    return std::move(inner.chain);
  }
};

/// Puts a Program together. Steps go into one of the open blocks: depth 0 is the main one, and each
/// further depth the body of a step such as Rounds or Passes.
class Assembler {
 public:
  explicit Assembler(const choice::Relations& relations);

  Register addRegister(const std::string& hint, ir::CellType type);
  ir::CellType typeOf(const Expr& expr) const { return ir::typeOf(expr, program_.registers); }
  /// A register that holds any one of these.
  Register addMerged(const std::string& hint, const std::vector<Expr>& alternatives);
  Expr compute(const std::string& hint, const Expr& value, ir::CellType type, Flow& flow);
  Expr asTerm(const Expr& operand, Flow& flow);

  /// Whether the operand is a term that existed when the pipeline started, and so fits in Marks.
  bool isSettledTerm(const Expr& operand) const;
  void setSettled(const std::vector<Register>& names, bool areSettled);

  ResourceId addResource(Resource resource);
  /// A set for such rows. Only a `settled` term goes into a bitmap.
  ResourceId addSet(const std::vector<Expr>& row, bool settled);
  /// A set that lasts for a whole run of the pipeline, and so keeps that on one thread.
  Dedupe addDedupeOfAllRows(std::vector<Expr> row, Flow& flow);
  Resource& resource(ResourceId id) { return program_.resources[id]; }
  std::optional<Bound> boundFor(const std::optional<ir::RoundLimit>& limit);

  void addPipeline(size_t depth, Flow flow);
  void addStep(size_t depth, Step step) { blocks_[depth].push_back(std::move(step)); }
  size_t depth() const { return blocks_.size() - 1; }
  void openBlock() { blocks_.emplace_back(); }
  Block closeBlock();

  Program finish(std::vector<std::string> headers) &&;

 private:
  Program program_;
  std::vector<Block> blocks_{1};
  std::map<std::string, size_t> registerCounts_;
};

}  // namespace trivium::plan

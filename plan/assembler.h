#pragma once

#include <deque>
#include <map>
#include <set>

#include "plan/program.h"

namespace trivium::plan {

/// A pipeline, or a chain within one, while operators are added to it.
struct Flow {
  Chain chain;
  /// How often the next operator is expected to run, over the whole query.
  double rows = 1;
  double work = 0;
  bool nested = false;
  /// Its rows come in an order that must be kept, or it uses state that threads cannot share.
  bool serial = false;
  /// Only whether it has a row matters.
  bool isProbe = false;
  /// What must be reset before each run of the pipeline.
  std::vector<ResourceId> resets;

  bool atStart() const { return !nested && chain.empty(); }
  void add(Operator op) { chain.emplace_back(std::move(op)).expectedRuns = rows; }
  /// A flow for a chain that runs once for each row of this one.
  Flow inner() const { return {.rows = rows, .nested = true}; }
  Chain absorb(Flow inner) {
    work += inner.work;
    resets.insert(resets.end(), inner.resets.begin(), inner.resets.end());
    return std::move(inner.chain);
  }
};

/// Puts a Program together. Steps go into one of the open blocks: depth 0 is the main one, and each
/// further depth the body of a step such as Rounds or Passes.
class Assembler {
 public:
  Register addRegister(const std::string& hint, ir::CellType type);
  ir::CellType typeOf(const Expr& expr) const { return ir::typeOf(expr, program_.registers); }

  ResourceId addResource(Resource resource);
  const std::vector<Resource>& resources() const { return program_.resources; }
  void name(ResourceId id, const std::string& name) { program_.names[id] = ir::stemOf(name); }
  Resource& resource(ResourceId id) { return program_.resources[id]; }

  void addPipeline(size_t depth, Flow flow);
  void addStep(size_t depth, Step step) { blocks_[depth].push_back(std::move(step)); }
  size_t depth() const { return blocks_.size() - 1; }
  void openBlock() { blocks_.emplace_back(); }
  Block closeBlock();

  Program finish(std::vector<std::string> headers) &&;

 private:
  void addChain(size_t depth, Chain chain, const Flow& flow, double share);

  Program program_;
  std::vector<Block> blocks_{1};
  std::map<std::string, size_t> registerCounts_;
};

}  // namespace trivium::plan

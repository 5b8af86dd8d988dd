#pragma once

#include "codegen/llvm/scalars/expressions.h"
#include "codegen/llvm/structures/accumulators.h"
#include "codegen/llvm/structures/intersections.h"
#include "codegen/llvm/structures/lookups.h"
#include "codegen/llvm/structures/pairs.h"
#include "codegen/llvm/structures/sinks.h"
#include "codegen/llvm/structures/term_arrays.h"

namespace trivium::codegen {

/// What happens to each row that an operator hands on.
struct Next {
  Body emit;
  size_t weight = 1;
  /// The operator whose rows these are.
  const plan::Operator* after = nullptr;
};

using OperatorNumbers = std::map<const plan::Operator*, uint32_t>;

/// Writes the operators of a pipeline, each around those that follow it.
class PipelineEmitter {
 public:
  PipelineEmitter(Context& c, const plan::Pipeline& pipeline, const OperatorNumbers& numbers);

  void emitFunction();

 private:
  using Deliver = std::function<void(const std::vector<ir::Expr>& results)>;

  // pipeline.cpp
  void emitChain(std::span<const plan::Operator> chain, const Next& next);
  /// If `chain` starts with a short loop over the keys for a later one, fetches their lists.
  void anticipate(std::span<const plan::Operator> chain);
  void tally(const plan::Operator& op);
  /// For rt::Sampler. Null is no operator.
  void noteAtWork(const plan::Operator* op);
  void emit(const plan::Lookup& op, const Next& next);
  void emit(const plan::Test& op, const Next& next);
  void emit(const plan::Compute& op, const Next& next);
  void emit(const plan::Spread& op, const Next& next);
  void emit(const plan::Invoke& op, const Next& next);
  void emit(const plan::Branch& op, const Next& next);
  void emit(const plan::Fallback& op, const Next& next);
  /// `alternatives` delivers rows in `count` places, and `next` follows each.
  void merge(size_t count, const std::vector<plan::Register>& outputs, const Next& next,
             const std::function<void(const Deliver&)>& alternatives);
  void emit(const plan::Probe& op, const Next& next);
  void emit(const plan::Aside& op, const Next& next);
  void emit(const plan::Forget& op, const Next& next);
  void emit(const plan::Dedupe& op, const Next& next);
  void emit(const plan::Limit& op, const Next& next);
  /// These give the number of rows that came before.
  Val<uint64_t> countRow(const plan::Limit& op);
  Val<uint64_t> countInGroup(const plan::Limit& op);
  void emit(const plan::Unite& op, const Next& next);
  void emit(const plan::Append& op, const Next& next);
  void emit(const plan::Fold& op, const Next& next);
  void assign(const plan::Register& name, const ir::Expr& value);
  Row rowFor(ResourceId id, const std::vector<ir::Expr>& cells);
  Set& set(ResourceId id);
  Bitmap& bitmap(ResourceId id) { return static_cast<Bitmap&>(set(id)); }
  PairProposer& proposerFor(ResourceId target);
  void bindAll(const std::vector<plan::Register>& registers, const StoredRow& row, ResourceId id);

  // intersections.cpp
  void emit(const plan::Merge& op, const Next& next);
  void emit(const plan::Measure& op, const Next& next);

  // term_arrays.cpp
  void emit(const plan::Weigh& op, const Next& next);
  /// Adds a row to Weights or to a Sieve.
  void addByTerm(ResourceId id, const std::vector<ir::Expr>& row);

  // searches.cpp
  void emit(const plan::Search& op, const Next& next);
  void emit(const plan::Meet& op, const Next& next);
  void emit(const plan::Walk& op, const Next& next);
  /// Fetches what the step will look up for the nodes a little further on in the queue.
  void lookAhead(const plan::Arm& step, const plan::Register& node, Set& queue, Word head);

  // batches.cpp: the first half ends the operators before a Batch, and the second runs those after.
  void emit(const plan::Batch& op, const Next& next);
  void handOnBatches(const plan::Batch& op, const Next& next);
  void solveBatch(const plan::Batch& op, Word begin, Word end);

  Context& c_;
  Builder& b_;
  const plan::Pipeline& pipeline_;
  Expressions expressions_;
  Morsel morsel_;
  /// Empty unless the program is analysed.
  const OperatorNumbers& numbers_;
  // These keep state in variables, so all copies of an operator must use the same one.
  std::map<ResourceId, std::unique_ptr<Set>> sets_;
  std::map<ResourceId, MarkedTerms> markedTerms_;
  std::map<ResourceId, Weigher> weighers_;
  std::map<ResourceId, Appender> appenders_;
  std::map<ResourceId, PairProposer> proposers_;
  std::optional<Accumulators> accumulators_;
};

}  // namespace trivium::codegen

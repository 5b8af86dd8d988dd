#pragma once

#include "codegen/llvm/scalars/numbers.h"
#include "codegen/llvm/structures/sets.h"

namespace trivium::codegen {

/// Updates the accumulators of Groups.
class Accumulators {
 public:
  Accumulators(Context& c, ResourceId id);

  /// Chooses the group that `add` updates.
  void select(Row key);
  /// Only a count can do without an input.
  void add(uint32_t accumulator, const std::optional<Cell>& input, Families families);
  /// For a count.
  void addRows(uint32_t accumulator, Val<int64_t> rows);

 private:
  void update(uint32_t accumulator, const std::function<Cell(const Cell&)>& change);
  Cell updated(uint32_t accumulator, const Cell& state, const std::optional<Cell>& input,
               Families families);
  Boxed updatedValue(uint32_t accumulator, const Boxed& state, const Expected& input);
  Val<TermId> pickedTerm(uint32_t accumulator, Val<TermId> state, Val<TermId> input,
                         Families families);
  /// Delivers the new state in the common cases, and otherwise falls through.
  void tryPicking(Reducer reducer, const Boxed& state, const Expected& next,
                  const DeliverValue& deliver);
  Cell initial(uint32_t accumulator);
  void start(Val<uint32_t*> accumulators);
  /// Falls through if this thread's array does not cover the term.
  void trySelectingInArray(ResourceId array, Val<TermId> term, Label chosen);

  Context& c_;
  ResourceId id_;
  const Layout& layout_;
  const std::vector<resource::Accumulator>& accumulators_;
  size_t keys_;
  HashSet groups_;
  /// Null at first. Rows of a group often come together, and then need not look it up again.
  Local<uint32_t*> hashed_;
  /// The accumulators of the chosen group.
  Local<uint32_t*> selected_;
  /// Without keys there is one group, which stays in registers.
  std::vector<CellVariable> onlyGroup_;
};

}  // namespace trivium::codegen

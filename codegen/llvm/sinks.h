#pragma once

// Where the rows of a pipeline end.

#include "codegen/llvm/sets.h"

namespace trivium::codegen {

/// Appends rows to a Table, an Output or a Growing.
class Appender {
 public:
  Appender(Context& c, ResourceId id);

  void append(Row row);

 private:
  void write(const Row& row);
  void makeRoom();

  Context& c_;
  ResourceId id_;
  Val<rt::RowBuffer*> buffer_;
  Local<uint32_t*> cursor_;
  Local<uint32_t*> limit_;
};

/// Updates the accumulators of Groups.
class Accumulators {
 public:
  Accumulators(Context& c, ResourceId id);

  /// Chooses the group that `add` updates.
  void select(const Row& key);
  /// Only a count can do without an input.
  void add(uint32_t accumulator, const std::optional<Cell>& input);

 private:
  Cell updated(uint32_t accumulator, const Cell& state, const std::optional<Cell>& input);
  Boxed updatedValue(uint32_t accumulator, const Boxed& state, const Boxed& input);
  Cell initial(uint32_t accumulator);

  Context& c_;
  ResourceId id_;
  const Layout& layout_;
  const std::vector<resource::Accumulator>& accumulators_;
  size_t keys_;
  HashSet groups_;
  /// Null at first. Rows of a group often come together, and then need not look it up again.
  Local<uint32_t*> selected_;
  /// Without keys there is one group, which stays in registers.
  std::vector<CellVariable> onlyGroup_;
};

}  // namespace trivium::codegen

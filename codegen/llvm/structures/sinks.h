#pragma once

// Where the rows of a pipeline end.

#include "codegen/llvm/structures/sets.h"

namespace trivium::codegen {

/// Appends rows to a Table, a Carried, an Output or a Growing.
class Appender {
 public:
  Appender(Context& c, ResourceId id);

  /// Whether its rows may point to computed texts, which it then copies.
  static bool keepsTexts(const Resource& target) {
    return target.is<resource::Table>() || target.is<resource::Output>();
  }

  void append(Row row);

 private:
  void write(Row row);
  void makeRoom();
  void loadRoom();

  Context& c_;
  ResourceId id_;
  Val<rt::ColumnBuffer*> buffer_;
  Local<uint64_t> count_;
  Local<uint64_t> limit_;
  std::vector<Local<uint32_t*>> columns_;
};

}  // namespace trivium::codegen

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

  Context& c_;
  ResourceId id_;
  Val<rt::RowBuffer*> buffer_;
  Local<uint32_t*> cursor_;
  Local<uint32_t*> limit_;
};

}  // namespace trivium::codegen

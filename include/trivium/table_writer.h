#pragma once

#include <memory>

#include "trivium/table.h"

namespace trivium {

/// Writes tables with the same columns as one result. It remembers each distinct term.
class TableWriter {
 public:
  /// Takes the form, the columns and the prefixes of `first`, but no rows.
  TableWriter(const Table& first, const WriteOptions& options);
  ~TableWriter();

  void add(const Table& table);
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace trivium

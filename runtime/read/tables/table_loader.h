#pragma once

#include <set>

#include "runtime/read/tables/delimited_table.h"

namespace trivium::rt {

/// Turns the tables of one load into triples.
class TableLoader {
 public:
  TableLoader(QuadSink& sink, ThreadPool& pool, const Warn& warn)
      : sink_(sink), pool_(pool), warn_(warn) {}

  void load(const DataFile& file, DelimitedTable table);
  /// One whose `columns` are in memory.
  void load(const DataFile& file);
  /// Of those that the options name, and that no table has had.
  void warnOfMissingColumns() const;

 private:
  class Rows;

  QuadSink& sink_;
  ThreadPool& pool_;
  const Warn& warn_;
  std::set<std::string> namedColumns_, seenColumns_;
};

}  // namespace trivium::rt

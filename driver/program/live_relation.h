#pragma once

#include "driver/program/row_set.h"
#include "ir/program/maintenance.h"

namespace trivium {

struct RowChange {
  RowSet gained, lost;

  uint64_t size() const { return gained.size() + lost.size(); }
};

/// A relation of a program that can change. Its stored rows and their indexes stay as they are,
/// with small ir::Companions beside them, until those have cost as much as storing it anew.
class LiveRelation {
 public:
  /// It must be among the `relations`.
  LiveRelation(ir::Declared declared, rt::Relations& relations);

  uint64_t size() const { return stored().rows().count + now_.gained.size() - now_.lost.size(); }
  RowSet rows(rt::ThreadPool& pool) const;
  /// Those of them that it has.
  RowSet among(const RowSet& rows, rt::ThreadPool& pool) const;
  /// Whether its stored rows are those that it has.
  bool isFlat() const { return now_.size() == 0; }
  /// Since it was last settled.
  const RowChange& change() const { return change_; }

  /// It must have all that are lost, and none that are gained.
  void apply(const RowChange& change);
  /// Makes these its stored rows.
  void replace(rt::StoredRelation rows, rt::ThreadPool& pool);
  /// Makes its stored rows those that it has.
  void flatten(rt::ThreadPool& pool);
  /// Stores its companions, for a query to read.
  void publish(rt::ThreadPool& pool);

  // Each ends the change.
  void settle();
  void undo();

 private:
  const rt::StoredRelation& stored() const { return relations_.byName.at(declared_.name); }
  RowChange none() const { return {RowSet(declared_.width), RowSet(declared_.width)}; }
  void store(rt::StoredRelation rows, RowChange change);

  ir::Declared declared_;
  rt::Relations& relations_;
  /// From the stored rows to those that it has, and to those that it had before the change.
  RowChange now_ = none(), before_ = none();
  RowChange change_ = none();
  bool isPublished_ = false;
  uint64_t rowsPublished_ = 0;
};

}  // namespace trivium

#include "driver/program/live_relation.h"

namespace trivium {
namespace {

RowChange followedBy(const RowChange& first, const RowChange& second) {
  return {(first.gained - second.lost) + (second.gained - first.lost),
          (first.lost - second.gained) + (second.lost - first.gained)};
}

}  // namespace

LiveRelation::LiveRelation(ir::Declared declared, rt::Relations& relations)
    : declared_(std::move(declared)), relations_(relations) {}

RowSet LiveRelation::rows(rt::ThreadPool& pool) const {
  RowSet all(stored(), declared_.width, pool);
  if (isFlat()) return all;
  return all - now_.lost + now_.gained;
}

RowSet LiveRelation::among(const RowSet& rows, rt::ThreadPool& pool) const {
  return rows.within(stored(), pool) - now_.lost + (rows - (rows - now_.gained));
}

void LiveRelation::apply(const RowChange& change) {
  if (change.size() == 0) return;
  isPublished_ = false;
  now_ = followedBy(now_, change);
  change_ = followedBy(change_, change);
}

void LiveRelation::store(rt::StoredRelation rows, RowChange change) {
  RowChange back{change.lost, change.gained};
  relations_.byName.at(declared_.name) = std::move(rows);
  change_ = std::move(change);
  before_ = std::move(back);
  now_ = none();
  isPublished_ = false;
  rowsPublished_ = 0;
}

void LiveRelation::replace(rt::StoredRelation rows, rt::ThreadPool& pool) {
  const RowSet had = this->rows(pool), has(rows, declared_.width, pool);
  store(std::move(rows), followedBy(change_, {has - had, had - has}));
}

void LiveRelation::flatten(rt::ThreadPool& pool) {
  if (!isFlat()) store(rows(pool).stored(pool), change_);
}

void LiveRelation::publish(rt::ThreadPool& pool) {
  if (isPublished_) return;
  if (rowsPublished_ > stored().rows().count) flatten(pool);
  const std::array sets = {&now_.gained,  &now_.lost,      &before_.gained,
                           &before_.lost, &change_.gained, &change_.lost};
  for (size_t i = 0; i < sets.size(); ++i) {
    relations_.byName.insert_or_assign(companionOf(declared_.name, ir::kCompanions.at(i)),
                                       sets[i]->stored(pool));
    rowsPublished_ += sets[i]->size();
  }
  isPublished_ = true;
}

void LiveRelation::settle() {
  if (change_.size() == 0) return;
  before_ = now_;
  change_ = none();
  isPublished_ = false;
}

void LiveRelation::undo() {
  now_ = before_;
  change_ = none();
  isPublished_ = false;
}

}  // namespace trivium

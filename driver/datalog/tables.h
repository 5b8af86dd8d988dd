#pragma once

// Between tables in memory and the rows of relations.

#include "driver/datalog/values.h"
#include "runtime/store/dataset.h"
#include "trivium/datalog_model.h"

namespace trivium::datalog {

/// Throws Error, with the row and the column, for a cell that does not fit.
void appendTable(const DatalogTable& table, const checked::Relation& relation, ValueMaker& values,
                 RowWords& rows);

DatalogTable tableOf(const rt::StoredRelation& rows, const checked::Relation& relation,
                     const checked::Program& program, const rt::Dictionary& terms);

}  // namespace trivium::datalog

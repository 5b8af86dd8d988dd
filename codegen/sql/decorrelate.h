#pragma once

#include "ir/algebra.h"

namespace trivium::sql {

/// The body of an Apply, for all rows at once. `rows` has a tag that tells the rows apart, and then
/// the cells of `row`. Each row of the result has the `tag` of the row that it belongs to.
ir::Plan decorrelated(const ir::Plan& body, const ir::RelationName& row, const ir::Relation& rows,
                      const ir::Var& tag);

}  // namespace trivium::sql

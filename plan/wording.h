#pragma once

// The words that decisions and pipelines are both shown in.

#include <functional>
#include <string>
#include <vector>

#include "contract/resource.h"
#include "ir/expr.h"

namespace trivium::plan {

using Spelling = std::function<std::string(const Term&)>;

std::string textOf(const ir::Expr& expr, const Spelling& spell);
/// In parentheses, unless there is exactly one.
std::string textOf(const std::vector<ir::Expr>& cells, const Spelling& spell);
std::string nameOfTriples(const resource::Triples& triples, const Spelling& spell, bool withOrder);
/// What finishing does for Ranges or Witnesses that are called `name`.
std::string derivationOf(const Resource& derived, const std::string& name,
                         const std::function<std::string(ResourceId)>& nameOfTable);
/// Starts with a comma. See ir::RoundLimit.
std::string limitInWords(uint64_t rounds, uint64_t roundsInSeed);

/// The first `count` of some columns, as in "columns 3 and 1".
std::string columnsInWords(const std::vector<uint32_t>& columns, size_t count);

/// Of the way with this number, of a rule that `needs` rows in some relations.
std::string headingOfWay(size_t way, const std::vector<ResourceId>& needs,
                         const std::function<std::string(ResourceId)>& name);

}  // namespace trivium::plan

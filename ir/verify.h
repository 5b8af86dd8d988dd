#pragma once

#include <optional>
#include <string>

#include "ir/algebra.h"

namespace trivium::ir {

/// What is wrong with the operator at the top of `plan`, taken on its own.
std::optional<std::string> faultOfOperator(const Plan& plan);

/// The first rule of ir/algebra.h that the query breaks, in words.
/// It may read the `finished` relations.
std::optional<std::string> faultOf(const Query& query, const std::vector<Relation>& finished = {});

}  // namespace trivium::ir

#pragma once

// Puts other graphs in the place of the default graph.

#include <functional>

#include "ir/algebra.h"

namespace trivium::ir {

/// An absent one is the default graph.
using GraphNames = std::vector<std::optional<Term>>;

/// `merge` gives what stands in the place of each scan of it, none of whose positions is Ignored.
Plan replaceDefaultGraph(const Plan& plan, const std::function<Plan(const Scan&)>& merge);

Plan withDefaultGraph(const Plan& plan, const GraphNames& merged);
/// With the merge of all graphs, whichever the data has.
Plan withAllGraphsAsDefault(const Plan& plan);

/// Whether it has such a merge. Entailment has to know the graphs of one.
bool mergesAllGraphs(const Plan& plan);
Plan withAllGraphsListed(const Plan& plan, const GraphNames& all);

}  // namespace trivium::ir

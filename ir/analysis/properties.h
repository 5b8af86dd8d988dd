#pragma once

// What can be proved about a plan's rows without data. Each answer errs on the safe side.

#include <optional>
#include <vector>

#include "ir/algebra.h"

namespace trivium::ir {

/// The inputs of a Union, or else the plan itself. None for a plan without rows.
std::vector<Plan> branchesOf(const Plan& plan);

/// Whether the plan only reads rows, and computes nothing.
bool isLeaf(const Plan& plan);

/// Whether two evaluations may give other rows: it is volatile, or leaves it to the order of rows
/// which of them a slice keeps or what a reducer makes of them. Nothing may then evaluate it twice
/// and count on the two to agree.
bool mayVary(const Plan& plan);

/// Whether the set of the plan's rows may depend on how often `relation` has a row.
bool countsRowsOf(const Plan& plan, const RelationName& relation);

/// The scan of all subjects, if the plan is the distinct subjects and objects of a graph.
const Scan* listsNodes(const Plan& plan);

/// The term that `column` holds in every row.
std::optional<Term> constantIn(const Plan& plan, const Var& column);

/// Whether a function makes the strings or IRIs in `column`, in some rows at least.
bool holdsComputedTexts(const Plan& plan, const Var& column);

/// Scans such that whatever `column` holds in a row of `plan`, each of them has a match that holds
/// it in the column of that name.
std::vector<Scan> scansBehind(const Plan& plan, const Var& column);

/// Whether every row holds in `column` what the row of `relation` that it came from holds at
/// `position`.
bool copies(const Plan& plan, const Var& column, const RelationName& relation, size_t position);

/// Whether `column` of the result is always that of the input row.
bool keepsColumn(const Apply& apply, const Var& column);

/// Whether no two rows agree on all of `columns`. `sets` are free relations without duplicates.
bool isUniqueOn(const Plan& plan, const VarSet& columns, const RelationSet& sets);

/// The Read that is the whole body of a fixpoint with one member, if it has that shape.
const Read* soleRead(const Fixpoint& fixpoint);

bool hasKeyedMember(const Fixpoint& fixpoint);
RelationSet memberNames(const Fixpoint& fixpoint);
bool readsAny(const Plan& plan, const RelationSet& relations);

/// Whether it only counts the triples of a scan with open ends, by predicate, by graph or in all.
bool countsWholePartitions(const Aggregate& op);

}  // namespace trivium::ir

#pragma once

#include <functional>
#include <map>

#include "ir/algebra.h"

namespace trivium::ir {

using NameMap = std::function<std::string(const std::string&)>;

/// Renames every column at every depth, and every relation if `relations` is given. A map that
/// never gives two names the same image keeps the plan's meaning.
Plan renameEverywhere(const Plan& plan, const NameMap& columns, const NameMap& relations = {});

/// The same for some columns. It leaves alone each part of `plan` that hands on none of them, as
/// whatever has their names within that part has nothing to do with them.
Plan renameVisible(const Plan& plan, const std::map<Var, Var>& names);

/// The same query with a fresh name for each column and for each definition of a relation. A text
/// may use a name twice, or one that a rewrite makes up.
Query withFreshNames(Query query);

/// A text that is equal for two plans if they differ only in the names that they define, with
/// `columns` standing for each other in turn.
std::string fingerprint(const Plan& plan, const std::vector<Var>& columns);

/// Numbers columns and relations in the order of their first use, so that queries which differ
/// only in such names become equal. With `keepStems`, names stay as close to their own as they can.
Query withCanonicalNames(const Query& query, bool keepStems);

/// The same plan, in which every operator has an identity of its own.
Plan freshCopyOf(const Plan& plan);

}  // namespace trivium::ir

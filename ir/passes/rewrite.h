#pragma once

// What the passes have in common.

#include <functional>
#include <optional>

#include "ir/algebra.h"

namespace trivium::ir {

/// Gives nothing where it does not apply.
using Rule = std::function<std::optional<Plan>(const Plan&)>;

/// Tries `rule` once on each operator, children first.
Plan rewriteUp(const Plan& plan, const Rule& rule);

/// For a rule of the form `std::optional<Plan> rule(const Operator&)`.
template <class Operator>
Plan rewriteEach(const Plan& plan,
                 const std::function<std::optional<Plan>(const Operator&)>& rule) {
  return rewriteUp(plan, [&](const Plan& part) {
    const auto* op = part.getIf<Operator>();
    return op ? rule(*op) : std::nullopt;
  });
}

template <class T>
std::vector<T> without(std::vector<T> items, size_t position) {
  items.erase(items.begin() + static_cast<ptrdiff_t>(position));
  return items;
}

/// Whether the plan only picks and renames stored rows, so that their indexes serve it better than
/// a copy would.
bool isView(const Plan& plan);

/// Like rewriteUp, for a rule on fixpoints. One that `readsRow` of an Apply around it must keep a
/// single member.
Plan rewriteFixpoints(
    const Plan& plan,
    const std::function<std::optional<Plan>(const Plan& fixpoint, bool readsRow)>& rule);

/// The member for the rows that have `term` at a position, which it leaves out. `mayHave` can rule
/// out a branch that has no constant there.
Member partOf(const Member& whole, size_t position, const Term& term, const RelationName& name,
              const std::function<bool(const Plan& branch)>& mayHave);
/// A name for one part of a member, from the end of its term if that is a word.
RelationName nameOfPart(const Member& member, const Term& term);
/// `read`, of a relation that leaves out a position because it always holds `term`.
Plan readWithout(const Read& read, size_t position, const Term& term, const RelationName& name);
/// Drops a position of a relation, which its reads must all ignore.
Plan dropFromReads(const Plan& plan, const RelationName& name, size_t position);
bool isIgnoredByAll(const std::vector<Read>& reads, size_t position);

/// The same rows, with a column of values as one of terms.
Plan withTermsIn(const Plan& rows, const Var& name);

/// `body`, with the fixpoint computed where its only member is read.
Plan sinkInto(const Fixpoint& fixpoint, const Plan& body);

}  // namespace trivium::ir

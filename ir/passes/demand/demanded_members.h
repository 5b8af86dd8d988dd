#pragma once

// Copies of recursive relations, each with only the rows that some read can use.

#include <deque>
#include <map>

#include "ir/passes/demand/covers.h"
#include "ir/passes/passes.h"

namespace trivium::ir {

/// What a read knows of a member's rows.
struct Binding {
  RelationName member;
  /// The predicates that it names, by position. A copy has no column for these.
  std::map<size_t, Term> constants;
  /// The positions whose terms come from covers. Beside those of predicates there is at most one,
  /// as with two there could be demand for every pair of nodes.
  std::set<size_t> demanded;

  auto operator<=>(const Binding&) const = default;
  /// Whether its copy has all the rows that one for `other` would have.
  bool includes(const Binding& other) const;
};

class DemandedMembers {
 public:
  /// A rule of a copy, in which the demanded columns matter only for the terms of their covers.
  using Restrict = std::function<Plan(const Plan& rule, const Covers& known)>;

  enum class By { Predicates, AllThatIsKnown };

  /// Covers may read the `finished` relations. A read takes one of the `whole` bindings if it can.
  DemandedMembers(By by, RelationSet finished, std::vector<Binding> whole,
                  const PassContext& context)
      : by_(by), finished_(std::move(finished)), whole_(std::move(whole)), context_(context) {}

  void define(const Fixpoint& fixpoint);
  bool defines(const RelationName& name) const { return originals_.contains(name); }
  bool isReadBy(const Plan& plan) const;
  /// Whether a rule may read the relation.
  bool mayRead(const RelationName& name) const;

  /// A read of a copy that has the same rows, as far as they can matter.
  Plan read(const Read& original, const Covers& known);
  /// The columns in which it has predicates of the data.
  VarSet predicatesOf(const Read& original) const;
  /// Whether a constant leaves it few rows, as a subject does and a predicate does not.
  bool isAnchored(const Read& original) const;

  /// Makes the rules of all copies, which may call for further ones. Nothing if they are too many.
  std::optional<std::vector<Member>> finish(const Restrict& restrict);
  /// Whether some copy lacks rows of its original.
  bool restrictsAny() const;
  /// Bindings of copies that make others needless, and are not yet among the `whole` ones.
  std::vector<Binding> furtherWhole() const;

 private:
  struct Original {
    Member member;
    /// By position: roughly how many terms it has.
    std::vector<double> terms;
    /// The positions that hold predicates of the data.
    std::set<size_t> predicates;
  };
  struct Demand {
    Relation terms;
    std::vector<Plan> rules;
  };
  struct Copy {
    Binding binding;
    Relation rows;
    std::map<size_t, Demand> demands;
  };

  Binding bindingFor(const Read& original, const Covers& known) const;
  Copy& copyFor(const Binding& binding);
  Member memberOf(const Copy& copy, const Restrict& restrict) const;

  By by_;
  RelationSet finished_;
  std::vector<Binding> whole_;
  const PassContext& context_;
  std::map<RelationName, Original> originals_;
  std::deque<Copy> copies_;
  RelationSet namesOfCopies_;
};

}  // namespace trivium::ir

#pragma once

// Rewrites a stratum into the two by which it follows a change of what it reads: one for the rows
// that the change casts doubt on, and one for those that come, or come back, once these are gone.

#include <array>
#include <functional>

#include "ir/program/program.h"

namespace trivium::ir {

/// The small relations beside one that has changed. Its own rows then lag behind.
enum class Companion {
  Extra,        ///< The rows that it has now, and that its own lack.
  Missing,      ///< Those of its own that it no longer has.
  ExtraBefore,  ///< Likewise, before the present change.
  MissingBefore,
  Gained,  ///< By the present change.
  Lost,
};
inline constexpr std::array kCompanions = {Companion::Extra,       Companion::Missing,
                                           Companion::ExtraBefore, Companion::MissingBefore,
                                           Companion::Gained,      Companion::Lost};

RelationName companionOf(const RelationName& relation, Companion companion);

/// A stratum that only joins, computes and negates, as the rules of each of its relations.
class PlainStratum {
 public:
  /// Nothing if it aggregates, keeps best rows, counts its rounds or gives out numbers.
  static std::optional<PlainStratum> of(const Stratum& stratum);

  /// With those that only its own rules read.
  const std::vector<Declared>& defines() const { return defines_; }
  /// Derives them all.
  Stratum whole() const;
  /// About the number of operators that following a change takes.
  size_t sizeOfMaintenance() const;

  // These define a relation for each of `defines`, under the name of `outcomeOf`. They read the
  // companions of those, and of the earlier relations that have ever `changed`.

  /// The rows that had a derivation which the change has broken, or which uses such a row.
  Stratum doubted(const RelationSet& changed) const;
  /// The rows that it lacks, after it has lost the doubted ones.
  Stratum found(const RelationSet& changed) const;
  static RelationName outcomeOf(const RelationName& relation) { return "@outcome@" + relation; }

 private:
  struct Rules {
    std::vector<Var> columns;
    std::vector<Plan> bodies;
  };
  /// The bodies that take the place of one, for the relation with this number.
  using Variants = std::function<std::vector<Plan>(size_t relation, const Plan& body)>;

  Stratum closed(const Variants& variantsOf,
                 const std::function<RelationName(const RelationName&)>& nameOfResult) const;
  std::optional<Plan> driverFor(const Read& atom, const RelationSet& changed,
                                Companion ofEarlier) const;
  bool isOwn(const RelationName& name) const;

  std::vector<Declared> defines_;
  std::vector<Rules> rules_;
};

}  // namespace trivium::ir

#pragma once

// How far a short program may unfold. Brackets and chains have the limits of common/limits.h.

#include <cstddef>

namespace trivium::frontend::datalog {

inline constexpr std::size_t kDeepestIncludes = 200;
inline constexpr std::size_t kMostIncludes = 10'000;
/// How many calls of macros may lie in each other's arguments.
inline constexpr std::size_t kDeepestMacroCalls = 200;
/// How much text all macros together may read as arguments and give as results.
inline constexpr std::size_t kMostMacroBytes = 8'000'000;

/// How many components may hold or inherit from each other.
inline constexpr std::size_t kDeepestComponents = 100;
/// How many components, declarations and clauses all instances together may hold.
inline constexpr std::size_t kMostInstantiated = 1'000'000;
/// How many types may each be defined by the next.
inline constexpr std::size_t kDeepestTypes = 1000;

/// How many literals one rule may become by its heads, disjunctions and inline relations.
inline constexpr std::size_t kLargestUnfolding = 100'000;
/// Beyond this many literals, an inline relation is stored if it can be.
inline constexpr std::size_t kLargestOptionalUnfolding = 2000;

}  // namespace trivium::frontend::datalog

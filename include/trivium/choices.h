#pragma once

// What a user can choose about a query. But for the first two, no choice changes the answer.

namespace trivium {

enum class Language { Sparql, RdfPath, Trial, Sparqal, Cube, Ir, Rules };
enum class Entailment { None, Rdfs, RdfsSaturate, RdfsReformulate, Owl2Rl };

/// Whether a cube computes its schema's views first, or has their definitions in its patterns.
enum class CubePlan { Auto, Materialize, Rewrite };

/// How calls of JSON APIs are ordered and remembered.
enum class ServiceStrategy { Optimal, Cache, Vanilla };

enum class FixpointMethod {
  Auto,
  /// Semi-naive rounds, wherever a fixpoint does not depend on an enclosing row.
  Rounds,
  /// A search per value of the stable columns, wherever a fixpoint is linear.
  Search,
  /// The same, with many searches at once wherever they can share their steps.
  Lanes,
};

enum class JoinMethod { Auto, Pairwise, Multiway };

/// Whether joins are preceded by a semi-join reduction.
enum class Reduce { Auto, On, Off };

enum class JitTier {
  /// Starts fast, and compiles a pipeline again when it proves hot.
  Auto,
  Fast,
  Optimized,
};

}  // namespace trivium

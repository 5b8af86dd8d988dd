#pragma once

// Every number that the planner weighs a choice with.
//
// The unit of work is one row passing through one loop over an index. All are set by judgement
// and checked by `make bench`. docs/planner.md compares the main ones with measurements.

#include <cstddef>

namespace trivium::plan {

/// Sizes at which another strategy begins to pay.
struct Thresholds {
  /// Work. Below it, further code in a pipeline takes longer to compile than it saves.
  double moreCode = 1e5;
  /// Work. The same for further pipelines.
  double morePipelines = 1e6;
  /// Work for one row of a pipeline's source, which threads should not wait for.
  double longMorsel = 20'000;
  /// Work of a pipeline, of which a hub that comes first may be a good part.
  double longPipeline = 500'000;

  /// Groups. A hash table of more misses the cache at most updates.
  double groupsInCache = 16'000;
  /// Rows. Likewise for a set, whose entries are smaller and are only read.
  double rowsInCache = 200'000;
  /// Rows. With fewer, any plan is quick.
  double smallRelation = 1000;
  /// Rows. So many repay a second plan, or the barriers that let threads share one search.
  double largeRelation = 50'000;
  /// Rows. A plan that reads so many takes far longer to run than its samples take to draw.
  double worthSampling = 2000;
  /// Rows of a loop, whose cache misses then cost more than compiling the calls that overlap them.
  double worthFetching = 5000;
  /// Searches. Fewer cannot overlap enough to be solved together.
  double searchesForLanes = 8;
  /// Keys. Fewer cannot keep the threads busy.
  double keysForThreads = 16;
  /// Seconds of a rule. Trying its other ways sooner could not repay compiling them.
  double beforeTrial = 0.004;

  /// For data that is so many times the usual size. Tests reach each strategy on tiny graphs so.
  Thresholds scaledBy(double factor) const {
    Thresholds scaled = *this;
    for (double* each :
         {&scaled.moreCode, &scaled.morePipelines, &scaled.longMorsel, &scaled.longPipeline,
          &scaled.groupsInCache, &scaled.rowsInCache, &scaled.smallRelation, &scaled.largeRelation,
          &scaled.worthSampling, &scaled.worthFetching, &scaled.searchesForLanes,
          &scaled.keysForThreads, &scaled.beforeTrial})
      *each *= factor;
    return scaled;
  }
};

/// Work for one row.
struct RowCosts {
  /// Finding the range of a key in an index.
  double lookup = 3;
  /// Writing a row to a table, and indexing that.
  double store = 6;
  /// Updating a group that is in the cache.
  double group = 2;
  double cacheMiss = 8;
  /// Copying a triple from the store, and reading the copy.
  double gather = 2;
  /// Sorting a row by a value, or finding a value among rows that are so sorted.
  double sort = 40;

  /// Adding a row to a hash table or an index that is not in the cache: its slot and its place.
  double insertOutOfCache() const { return lookup + 2 * cacheMiss; }
  /// Finding the strongly connected components, for each edge: numbering its ends, and following
  /// it.
  double condense() const { return 2 * insertOutOfCache(); }
  /// A row that is handed on and then finds no partner.
  double dangling() const { return 1 + lookup; }
};

/// Ratios of rows to rows.
struct Ratios {
  /// A step with fewer results for each row hardly branches, as along a chain or up a hierarchy.
  double narrowStep = 1.4;
  /// So many rows for each key repay a stage that works a key at a time.
  double rowsPerKey = 3;
  /// The same if that stage only measures the ranges of an index.
  double rowsPerRange = 1.2;
  /// A loop with so many turns repays preparing for it, by prefetching.
  double longLoop = 4;
  /// A repeated row that leads to so many more costs more than the test for repeats.
  double repeatsMultiply = 6;
  /// A calculation moves to a place that is reached so many times less often.
  double hoisting = 1.5;
  /// A function of a term that comes so often repays remembering its results.
  double repeatsForMemo = 4;
  /// A sweep must save so many times what it costs, as both are guesses.
  double sweepAdvantage = 2;
  /// Searches may cost far more than expected and condensing cannot, so it may cost this much more.
  double searchRisk = 4;
  /// An input that lets a larger share of the terms pass is not worth its part of a sweep.
  double sweepSurvivors = 0.7;
  /// A carried table counts as large once it has this share of the rows that it may come to.
  double largeShare = 1.0 / 32;
  /// The plan for a small carried table expects it to be so many times below the limit.
  double sizeStep = 4;
  /// Other ways of a rule are meant for relations that are so many times larger or smaller.
  double surprise = 100;
  /// A rule goes on from a shared join if that leaves at most this share of its own work.
  double leftAfterSharing = 0.75;
  /// A look-up may start at a key that has so many times fewer terms than its best.
  double coarserLead = 16;
  /// Merging so many rows takes far longer than one look-up among their pieces.
  double rowsPerSparseLookup = 64;
  /// A look-up with fewer rows is hardly ever the longer of two.
  double nearlyUnique = 1.2;
  /// Ids for each term, up to which an array that the ids address is not too empty.
  double idsPerTerm = 16;
  /// Samples of evenly spread terms are off by less, and should change no plan.
  double samplingNoise = 1.3;
  /// A carried table that grows by less in a pass has settled.
  double growth = 1.01;
};

/// What is assumed where statistics tell nothing.
struct Guesses {
  /// The share of rows that pass an equality, a condition that rarely fails, and any other.
  double equality = 0.05, rarelyFails = 0.95, condition = 0.5;
  /// The share of terms that are blank nodes. If it is too low, gathering turns to sorting as it
  /// runs. If it were too high, each DESCRIBE would expect to reach all triples, and sort them.
  double blank = 0.001;
  /// Rows that a narrow search finds.
  double narrowSearch = 20;
  /// Rows of a growing relation, for each term of the column that has the most.
  double rowsPerTerm = 8;
  /// Terms of a path.
  double pathLength = 5;
  /// Passes of a loop without a count.
  double passes = 10;
  /// Rows. An estimate below the one must not make later loops look free, and one above the other
  /// must not overflow.
  double fewestRows = 0.01, mostRows = 1e30;
  /// Rows. Arrays count in 64 bits, and this leaves room for a poor estimate.
  double mostRowsForWords = 1e11;
};

/// Bounds on the time that planning and compiling take.
struct Effort {
  /// The sets of inputs kept of each size, times the square of the number of inputs.
  size_t joinOrders = 2000, hastyJoinOrders = 300;
  /// Ways of one rule.
  size_t ways = 5;
  /// Inputs of a join. With fewer, each of its heads gains more from loops that suit it.
  size_t inputsWorthSharing = 3;
  /// Later rules that start at the same new rows, with which a rule's join is compared.
  size_t rulesCompared = 32;
  /// Rows. Putting so many into an index takes as long as choosing for one operator again.
  double indexedRowsPerOperator = 2000;
  /// Columns of a cycle that are tried as the one to fix, in a join of up to so many inputs.
  size_t pivots = 6, inputsAroundPivot = 100;
  /// Columns that may be unbound, which get an arm each to look an input up by.
  size_t splitColumns = 3;
  /// Rules that one step is taken apart into, and likewise joins.
  size_t alternatives = 16;
  /// Closures of one query whose starts are made to share searches.
  size_t sharedSearches = 32;
  /// Operators of a plan that is searched for cycles, or for a place to cut it in two.
  size_t reshapedPlan = 200;
  /// Computed columns that are spelt out in a condition, which each may double.
  size_t inlinedExtends = 8;
  /// Loops within each other whose passes are tried on the estimates.
  size_t nestedTrials = 3;
  /// Terms for which a thread remembers the results of one function.
  double memoRows = 250'000;
  /// Operators that are copied to give each arm of a union a pipeline.
  double copiedOperators = 400;
};

struct Costs {
  RowCosts perRow;
  Thresholds thresholds;
  Ratios ratios;
  Guesses guesses;
  Effort effort;
};

}  // namespace trivium::plan

#pragma once

// Improvements to a whole program, once its loops are settled. Each pass has one concern, and
// leaves a program that gives the same rows.

#include "ir/statistics.h"
#include "plan/options.h"
#include "plan/program.h"

namespace trivium::plan {

/// Runs the passes, in the order in which they stand below.
void refine(Program& program, const ir::Statistics& statistics, const Options& options);

/// In a rule for pairs, swaps the loop over the key with that over the value, if it lies within
/// that and need not.
void putKeysOutside(Program& program, const Options& options);

/// In such a rule, adds a Unite if the last loop only copies one list of some Pairs.
void uniteWholeLists(Program& program, const Options& options);

/// Makes a pipeline of each arm of a leading union, so that each has a source for threads to share.
void splitUnions(Program& program, const Options& options);

/// Where repeated rows count for nothing: ends at their first row the loops whose registers nothing
/// reads afterwards, and has look-ups skip rows that differ only in unread columns.
void stopAtFirstRows(Program& program, const Options& options);

/// Picks the loop that threads share out, and tells the scheduler which pipelines start slowly.
void shareOutWork(Program& program, const Options& options);

/// Has long loops and searches load what their inner loops will look up, some rows ahead.
void prefetchLookups(Program& program, const Options& options);

/// Puts a Batch before a pipeline's many searches, where they are expected to take longer than
/// compiling it.
void batchSearches(Program& program, const Options& options);

/// Where repeated rows count for nothing: drops a term that comes out of one join again, before the
/// next join multiplies it.
void dedupeBetweenJoins(Program& program, const Options& options);

/// Where the results of a search are only counted, has it hand on their number.
void countSearches(Program& program, const Options& options);

/// Gives a long scan a Screen, if one of its columns is then compared with constants.
void screenScans(Program& program, const Options& options);

/// Evaluates functions before the loops that do not change their operands, and slow functions of a
/// term that comes often once for each term.
void placeCalculations(Program& program, const ir::Statistics& statistics, const Options& options);

/// Notes which families of values the registers are expected to hold.
void expectFamilies(Program& program, const ir::Statistics& statistics);

/// Where rows are read one after another, has the values and texts of their terms fetched ahead,
/// and notes those as `scannedTerms`.
void prefetchTerms(Program& program, const Options& options);

/// Where a sorted source gives the keys of an array of groups, has them fetched some rows ahead.
void prefetchGroups(Program& program, const Options& options);

/// Notes the triples of which few keys are looked up.
void readSparsely(Program& program, const ir::Statistics& statistics, const Options& options);

}  // namespace trivium::plan

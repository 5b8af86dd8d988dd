#pragma once

// A query as Spark SQL, which has no recursion: statements, and loops for a driver to run.
//
// The data is the view `triples(s, p, o, g, part)`. A term is its N-Triples text, a path an array
// of those, and unbound is NULL. `g` is NULL in the default graph, and `part` is xxhash64(p).

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ir/algebra.h"
#include "ir/program/program.h"
#include "ir/statistics.h"
#include "trivium/sql.h"

namespace trivium::sql {

struct Step;
using Steps = std::vector<Step>;

/// Writes the rows to a checkpoint, in place of any earlier ones of that name.
struct Store {
  std::string table, sql;
};

/// Caches rows that a loop joins with again and again, partitioned by the `keys` of that join.
struct Keep {
  std::string table, sql;
  std::vector<std::string> keys;
};

/// Stores each seed. Then runs `body` and adds the rows of each step, until none has any.
struct Rounds {
  struct Member {
    /// All rows so far, and those of the last round.
    std::string table, delta;
    std::string seed, step;
    /// Takes the place of `step` in the first round.
    std::optional<std::string> firstStep;
  };

  std::vector<Member> members;
  Steps body;
  std::optional<uint64_t> maxRounds;
  /// Given if the last of those still adds rows. See ir::RoundLimit.
  std::optional<std::string> warning;
  /// Why it is no Search.
  std::string reason;
};

/// Runs `body`, and then replaces all carried tables at once, until one of the conditions ends it.
struct Passes {
  struct Carried {
    std::string table, initial;
    /// Absent if no pass changes it.
    std::optional<std::string> next;
  };

  std::string label;
  std::vector<Carried> carried;
  Steps body;
  std::optional<uint64_t> maxPasses;
  /// Ends it by staying the same set.
  std::optional<std::string> watched;
  /// Ends it by having no row.
  std::optional<std::string> goesOn;
};

/// Ships a compiled query and its data to the executors, and stores the rows of all tasks.
struct Search {
  std::string table;
  /// Each gives lines of N-Quads, which may deal rows out to `:tasks` tasks.
  std::vector<std::string> shipped;
  /// Its `$task` is `<urn:trivium:task:N>`.
  std::string ir;
  /// For each of its outputs, which are the table's columns: term, integer or path.
  std::vector<std::string> types;
  uint64_t mostRows = 0;
  /// These store the table if more rows than that would have to be shipped.
  Steps otherwise;
};

struct Step : std::variant<Store, Keep, Rounds, Passes, Search> {
  using variant::variant;
};

struct Program {
  /// What `:name` stands for in a statement. No text of the query is in one. The driver adds
  /// `:now`.
  std::map<std::string, std::string> constants;
  /// Tables of terms that the query spells out, with the columns c0, c1 and so on.
  std::map<std::string, std::vector<std::vector<std::optional<Term>>>> tables;
  Steps steps;
  /// Its columns are c0, c1 and so on.
  std::string result;
  ResultForm form = ResultForm::Solutions;
  std::vector<std::string> headers;
  /// For many relations, in place of a result. By relation: the table that the driver must fill
  /// before the steps, and the one that has the rows after them.
  std::map<ir::RelationName, std::string> inputs, outputs;
};

/// Throws Error for what SQL cannot do. `reductions` are the ExtVP tables, if the data has them.
Program translate(const ir::Query& query, const ir::Statistics& statistics,
                  const SqlOptions& options, const std::optional<Reductions>& reductions);

/// A statement fails with `TRIVIUM_ENSURE`, the place and the message where Function::Ensure would.
Program translate(const ir::Program& program, const SqlOptions& options);

std::string asText(const Program& program);
/// With what else a driver needs of the query.
std::string asJson(const Program& program, const Prefixes& prefixes,
                   const std::vector<Diagnostic>& warnings);

}  // namespace trivium::sql

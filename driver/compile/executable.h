#pragma once

// The driver of an executable that `compile` has made. It needs neither LLVM nor ANTLR.

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "trivium/datalog.h"
#include "trivium/query.h"

namespace trivium {

struct Image;
struct DatalogImage;

/// The query that this process was linked with.
class Executable {
 public:
  Executable();
  ~Executable();

  const Source& source() const;
  /// Each with its default, if it has one.
  const std::map<std::string, std::optional<std::string>>& parameters() const;
  /// Those that the data or the options have to declare.
  std::set<std::string> openPrefixes() const;

  /// Makes every check that needs no data: of the CPU, the format and the parameters. Throws Error.
  void check(const QueryOptions& options) const;

 private:
  friend class ExecutableQuery;

  std::unique_ptr<const Image> image_;
};

/// The counterpart of Query. Of the options it takes the prefixes, the parameters, the values, the
/// format and the network.
class ExecutableQuery {
 public:
  /// The executable and the database must outlive it. Throws Error.
  ExecutableQuery(const Executable& executable, Database& database, const QueryOptions& options);
  ~ExecutableQuery();

  const std::vector<Diagnostic>& runWarnings() const { return runWarnings_; }
  const Timings& timings() const { return timings_; }
  /// The `control` must not be null.
  uint64_t run(const WriteOptions& options, RunControl* control);

 private:
  struct Bound;
  std::unique_ptr<Bound> bound_;
  NetworkOptions network_;
  Timings timings_;
  std::vector<Diagnostic> hints_, runWarnings_;
};

/// The counterpart of DatalogProgram, for a process that was linked with one.
class DatalogExecutable {
 public:
  static bool isLinked();

  DatalogExecutable();
  ~DatalogExecutable();

  /// The files that it reads, and those that it writes.
  std::vector<std::string> inputs() const;
  std::vector<std::string> outputs() const;
  /// Of the options it takes the folders and the threads. Throws Error.
  DatalogReport run(const DatalogOptions& options, const DatalogProgram::Print& print) const;

 private:
  std::unique_ptr<const DatalogImage> image_;
};

}  // namespace trivium

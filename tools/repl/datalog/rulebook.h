#pragma once

#include "tools/console/arguments.h"
#include "trivium/datalog.h"

namespace trivium::cli {

/// The Datalog that a session has been given, as one program. A change that throws changes nothing.
class Rulebook {
 public:
  struct Part {
    Source source;
    bool isFile;
  };

  explicit Rulebook(const Arguments& arguments);

  /// A file takes the place of its earlier self. The fact files that a typed `.input` names are
  /// read, to check them. Returns the warnings that are new.
  std::vector<Diagnostic> add(const std::vector<Part>& added, RunControl& control);
  void dropLast();
  void clear();

  DatalogProgram asking(const Source& question);
  Proof why(const Source& fact, RunControl& control) const {
    return (program_ ? *program_ : programOf(parts_)).why(fact, {}, &control);
  }
  const std::vector<DatalogRelation>& relations() const { return relations_; }
  /// Null if there is none.
  const DatalogRelation* find(std::string_view name) const;
  /// A script that gives the same program.
  std::vector<std::string> lines() const;

 private:
  DatalogProgram programOf(const std::vector<Part>& parts) const;
  void adopt(std::vector<Part> parts, DatalogProgram program);

  DatalogOptions options_;
  QueryOptions planning_;
  std::vector<Part> parts_;
  /// Absent until there is a need.
  std::optional<DatalogProgram> program_;
  std::vector<DatalogRelation> relations_;
};

}  // namespace trivium::cli

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "trivium/database.h"
#include "trivium/editing/tokens.h"
#include "trivium/options.h"
#include "trivium/source.h"

namespace trivium {

/// What one statement hands on to the next: prefixes, the base, parameters and TriAL-QL's
/// relations. Mistakes in a text are thrown as Error.
class Workspace {
 public:
  /// What is left to do for a statement.
  struct Step {
    /// Absent if the statement only declares or binds.
    std::optional<Source> query;
    QueryOptions options;
    /// Those that the query will not give.
    std::vector<Diagnostic> warnings;
    /// As they will be, if the statement is TriAL-QL.
    std::shared_ptr<const frontend::trial::Relations> relations;
    /// The statement, if it stores or drops relations of the data. Run it as an update, last.
    std::optional<Source> update;
  };

  explicit Workspace(QueryOptions options);

  /// The statement's declarations hold from now on, whatever becomes of it. Its relations are
  /// bound only by `commit`.
  Step begin(const Source& statement, const Prefixes& ofData);
  /// The same for a file with one query, which has its own language and base, and always a result.
  Step beginFile(const Source& file, const Prefixes& ofData);
  /// The same, where TriAL-QL's STORE keeps its relations in the data, and FROM finds them there.
  Step begin(const Source& statement, const Database& data);
  Step beginFile(const Source& file, const Database& data);
  void commit(const Step& step);

  const QueryOptions& options() const { return options_; }
  std::optional<Language> language() const { return options_.language; }
  void setLanguage(std::optional<Language> language) { options_.language = language; }
  std::optional<Entailment> entailment() const { return options_.entailment; }
  void setEntailment(std::optional<Entailment> entailment) { options_.entailment = entailment; }

  /// False unless `text` is one declaration.
  bool declare(std::string_view text);
  /// All that are in force, also those that are built in.
  Prefixes prefixes(const Prefixes& ofData) const;
  const std::map<std::string, std::string>& parameters() const { return options_.parameters; }
  /// The value is fixed now, whatever becomes of its prefix.
  void setParameter(const std::string& name, const Source& term, const Prefixes& ofData);
  bool unsetParameter(const std::string& name) { return options_.parameters.erase(name) > 0; }
  std::vector<std::string> relationNames() const;

 private:
  Step begin(const Source& source, QueryOptions options, bool isFile, const Prefixes& ofData,
             const Database* data);
  QueryOptions optionsFor(const Source& file) const;
  size_t declare(std::span<const Token> tokens, std::string& base);
  std::optional<std::string> selectionOf(std::string_view relation, const Database* data) const;

  QueryOptions options_;
};

}  // namespace trivium

#pragma once

// A Datalog program as a program of Spark SQL, with the reading and writing of its files.

#include "trivium/datalog.h"
#include "trivium/sql.h"

namespace trivium {

/// For one thread at a time. In a table, a symbol is a string literal, a `number` or an `unsigned`
/// an integer literal, and a `float` the `number` with the same bits.
class SqlDatalog {
 public:
  struct Relation {
    std::string name;
    /// The name and the type of each: `number`, `unsigned`, `float` or `symbol`.
    std::vector<std::pair<std::string, std::string>> columns;
    /// Its name among the inputs or the outputs of `program`.
    std::string key;
    /// Whether it has an `.input`, or among the outputs an `.output`.
    bool hasChannel;
    bool printsSize;
  };

  /// Throws QueryError for a mistake, and for what does not run on Spark.
  explicit SqlDatalog(const Source& source, DatalogOptions options = {}, bool optimizes = true);
  SqlDatalog(SqlDatalog&&) noexcept;
  SqlDatalog& operator=(SqlDatalog&&) noexcept;
  ~SqlDatalog();

  std::vector<Diagnostic> warnings() const;
  /// As text or as JSON. It does not depend on the facts.
  std::string program(const SqlOptions& sql, ExplainFormat format) const;
  std::vector<Relation> inputs() const;
  std::vector<Relation> outputs() const;
  /// Throws the QueryError for a statement that has failed with this place and message.
  [[noreturn]] void fail(size_t place, const std::string& message) const;

  using TakeRows = std::function<void(const std::vector<TermTexts>& columns, size_t rows)>;
  /// Hands on the facts that the program states of an input, and perhaps those of its files, in
  /// parts. No row repeats. Throws DataError.
  void read(size_t input, bool readsFiles, const TakeRows& take) const;

  /// Throws DataError unless the folder for the outputs exists.
  void checkOutputFolder() const;
  /// Keeps some rows of an output for `write`.
  void add(size_t output, const std::vector<TermTexts>& columns, size_t rows);
  /// Does every `.output`, as DatalogProgram does.
  void write(const DatalogProgram::Print& print);

 private:
  struct Prepared;
  std::unique_ptr<Prepared> prepared_;
};

}  // namespace trivium

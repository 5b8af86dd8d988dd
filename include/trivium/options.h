#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "trivium/choices.h"
#include "trivium/data_table.h"
#include "trivium/error.h"
#include "trivium/term.h"

namespace trivium {

namespace frontend::trial {
struct Relations;
}

enum class Stage { Ir, Optimized, Plan, Llvm, Asm, Sql, Decisions };
enum class ExplainFormat { Text, Json, Dot };

/// By the ending of a query file, if it is one of ours.
std::optional<Language> languageOfFile(std::string_view path);
/// The word for `WriteOptions::format` that a file's ending stands for.
std::optional<std::string> formatOfFile(std::string_view path);
/// The names that `QueryOptions::disabledPasses` can hold.
std::vector<std::string> passNames();

/// What SERVICE, LOAD and the contexts of JSON-LD may reach, and how.
struct NetworkOptions {
  /// Each allowed origin, such as `https://example.org`, with the headers to send to it, such as
  /// `Authorization: Bearer …`. No other is reached.
  std::map<std::string, std::vector<std::string>> origins;
  /// For one request with its redirects.
  double timeoutSeconds = 30;
  /// Of one answer. If absent, 16 MiB from a JSON API and 1 GiB otherwise.
  std::optional<uint64_t> mostBytes;
  unsigned requestsAtOnce = 8;
  /// How often a request is repeated that a server was too busy for.
  unsigned retries = 4;
  /// Follows Trivium's name and version in the User-Agent, such as a project and its contact.
  std::string userAgent;
  /// A PEM file of the certificate authorities to trust, in place of the system's.
  std::string caFile;
};

struct DataSource {
  std::string path;  ///< `-` is standard input.
  /// Such as `ttl`. If empty, it comes from the path's ending, or else from the content.
  std::string syntax;
  /// The IRI of the graph for its triples. If absent, they go to the default graph.
  std::optional<std::string> graph;
  /// A legacy code page, such as `windows-1252`. UTF-8 and UTF-16 need not be named.
  std::string encoding;
  /// Skips bad statements with a warning, instead of failing.
  bool isLenient = false;
  /// If present, the data itself. The path then only names it.
  std::optional<std::string> content;
  /// For relative IRIs. If empty, that of the path.
  std::string baseIri;
  TableOptions table;
  /// If not empty, the data itself, as a table. The path then only names it.
  std::vector<DataColumn> columns;
  NetworkOptions network;
};

/// Reads a CSV or TSV file whose header names variables.
ValueTable readValues(const DataSource& source,
                      const std::function<void(const Diagnostic&)>& warn = {});

/// How far a load has come.
struct Progress {
  enum class Phase { Reading, Writing };

  Phase phase;
  /// Of this phase, from 0 to 1. Unknown while a pipe is read.
  std::optional<double> share;
  uint64_t statements;
};

/// Hears of work on data. Each function may be empty, and is called by one thread at a time.
struct Observer {
  std::function<void(const Progress&)> progress;
  std::function<void(const Diagnostic&)> warn;
};

/// The graphs that a SPARQL request reads, by their IRIs.
struct GraphChoice {
  /// Together they are the default graph.
  std::vector<std::string> merged;
  std::vector<std::string> named;
};

/// A text of SPARQL rules.
struct RuleText {
  Source source;
  /// The source's name is the path of its file, so that it may import files beside it.
  bool isFromFile = false;
};

struct QueryOptions {
  /// If absent, the text tells.
  std::optional<Language> language;
  std::string baseIri;
  /// The source's name is the path of its file, so that the query may name files beside it.
  bool isFromFile = false;
  /// These come after the query's own, and before those of the data.
  Prefixes prefixes;
  /// By name, each a term as a query would spell it.
  std::map<std::string, std::string> parameters;
  /// What earlier TriAL-QL statements have bound. See Workspace.
  std::shared_ptr<const frontend::trial::Relations> relations;
  /// The format that the result is meant for, since paths and provenance have a form in RDF too.
  std::string format;
  /// If absent: what the data keeps inferred, or else Rdfs for a cube and None for the rest.
  std::optional<Entailment> entailment;
  /// The bytes that the process should stay within; if absent, as for `Limits`. Work goes on in
  /// temporary files to do so. Only a Watchdog or a MemoryBudget enforces it.
  std::optional<uint64_t> memoryLimit;

  bool optimize = true;
  std::set<std::string, std::less<>> disabledPasses;
  FixpointMethod fixpoints = FixpointMethod::Auto;
  Reduce reduce = Reduce::Auto;
  JitTier tier = JitTier::Auto;
  JoinMethod joins = JoinMethod::Auto;
  CubePlan cubePlan = CubePlan::Auto;
  ServiceStrategy services = ServiceStrategy::Optimal;

  NetworkOptions network;
  /// Takes the place of FROM and FROM NAMED, or in an update of USING.
  std::optional<GraphChoice> dataset;
  /// The default graph also has what these infer.
  std::vector<RuleText> rules;
  /// Lets IMPORTS read local files in a text that is not from a file. Never for a stranger's text.
  bool mayImport = false;
  /// The default graph is the merge of these named graphs, or with `mergesAllGraphs` of all graphs
  /// and itself. FROM and `dataset` come before both.
  std::vector<std::string> defaultGraphs;
  bool mergesAllGraphs = false;
  /// For a SPARQL query. An executable is compiled for its columns, and takes other rows when it
  /// runs.
  std::shared_ptr<const ValueTable> values;
  /// A cube that is not from a file may still name this one with SCHEMA, by its file name.
  std::optional<Source> schemaFile;
};

struct ExplainOptions {
  Stage stage = Stage::Plan;
  /// Shows what each rewrite changed, before the stage.
  bool showsPasses = false;
  /// Runs the query, drops its result, and adds to the plan what happened.
  bool analyzes = false;
  ExplainFormat format = ExplainFormat::Text;
  bool colour = false;
};

struct WriteOptions {
  /// One of table, tsv, csv, json, xml, ttl, nt, nq, rdf, jsonld and dot. If empty, it suits the
  /// result and the reader.
  std::string format;
  /// The terminal's width in columns, if the text is for a person at one.
  std::optional<size_t> terminalWidth;
  /// A table or Turtle shows only the start of a result that takes more lines, and counts the rest.
  std::optional<size_t> mostLines;
  bool colour = false;
  /// Takes the text piece by piece, never from two threads at once. May throw.
  std::function<void(std::string_view)> write;
  std::function<void(const Diagnostic&)> warn;
};

}  // namespace trivium

#include "tools/console/flags.h"

#include <fmt/format.h>

#include <filesystem>

#include "support/iri.h"
#include "support/text.h"
#include "tools/console/console.h"
#include "tools/console/output_ending.h"
#include "tools/console/quantities.h"

namespace trivium::cli {
namespace {

constexpr unsigned kMostThreads = 1024;
constexpr Flag::Occurs kRepeats = Flag::Occurs::Repeatedly;

void refuseToOverwriteInput(const Arguments& arguments) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path output = fs::canonical(*arguments.outputFile, ignored);
  if (!fs::is_regular_file(output, ignored)) return;
  const auto refuseIf = [&](bool isInput, std::string_view what) {
    if (!isInput) return;
    refuse(fmt::format("`-o {}` would overwrite {}", *arguments.outputFile, what),
           "choose another name");
  };
  const auto isOutput = [&](const std::string& path) {
    return fs::equivalent(path == "-" ? "/dev/stdin" : path, output, ignored);
  };
  refuseIf(arguments.queryFile && isOutput(*arguments.queryFile), "the query");
  refuseIf(std::ranges::any_of(arguments.data, isOutput, &DataSource::path), "a data file");
  refuseIf(arguments.valuesFile && isOutput(*arguments.valuesFile), "the values");
  refuseIf(arguments.store && fs::equivalent(*arguments.store, output.parent_path(), ignored),
           "a file of the store");
  refuseIf(isOutput("/proc/self/exe"), "this program");
}

/// The last value counts, as scripts may rely on that to override a default.
template <class Values>
void assign(Values& values, const std::string& name, const std::string& value,
            std::string_view what, Arguments& arguments) {
  if (values.insert_or_assign(name, value).second) return;
  arguments.warnings.push_back(
      {.message = fmt::format("{} is given more than once, and only the last value counts", what),
       .severity = Severity::Warning});
}

void warnOfOutputEnding(const Arguments& arguments) {
  const Command command = arguments.command;
  const bool writesResult =
      command == Command::Query ||
      (command == Command::Tensor && arguments.tensorAction == TensorAction::Marginal);
  if (!writesResult && command != Command::Dump) return;
  if (const auto warning = endingWarning(*arguments.outputFile, arguments.options.format,
                                         writesResult ? Written::Result : Written::Dump))
    report(*warning);
}

void settleReading(Arguments& arguments) {
  DataSource& readAs = arguments.readAs;
  QueryOptions& options = arguments.options;
  readAs.network = options.network;
  if (options.prefixes.contains("") && isAbsoluteIri(options.prefixes.at("")))
    readAs.table.prefix = options.prefixes.at("");
  for (DataSource& source : arguments.data) {
    const DataSource own = std::exchange(source, readAs);
    source.path = own.path;
    source.graph = own.graph;
  }
  if (!arguments.valuesFile) return;
  options.values = std::make_shared<ValueTable>(readValues(
      {.path = *arguments.valuesFile, .encoding = readAs.encoding, .table = readAs.table}, report));
}

}  // namespace

Flags operator+(Flags first, const Flags& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Flag switchFlag(const std::string& name, bool& target, const std::string& summary, bool value) {
  return {{name}, "", summary, [&target, value](const std::string& /*word*/) { target = value; }};
}

Flag wordFlag(const std::string& name, const Words& known, const std::string& summary,
              const Action& take) {
  const auto takeKnown = [=](const std::string& word) {
    if (std::ranges::count(known, word) > 0) return take(word);
    refuse(fmt::format("`{}` cannot be `{}`", name, word),
           helpFor(word, known, fmt::format("use one of {}", fmt::join(known, ", "))));
  };
  return {.names = {name}, .summary = summary, .take = takeKnown, .choices = known};
}

std::pair<std::string, std::string> splitAt(size_t equals, const std::string& word,
                                            std::string_view flag, std::string_view example) {
  if (equals == std::string::npos)
    refuse(fmt::format("`{} {}` lacks an `=`", flag, word),
           fmt::format("write it as in `{} {}`", flag, example));
  return {word.substr(0, equals), word.substr(equals + 1)};
}

std::string withoutBrackets(const std::string& iri) {
  return iri.size() > 1 && iri.front() == '<' && iri.back() == '>' ? iri.substr(1, iri.size() - 2)
                                                                   : iri;
}

std::string parameterNameIn(const std::string& word) {
  return word.starts_with('?') || word.starts_with('$') ? word.substr(1) : word;
}

Flag parameterFlag(Arguments& arguments) {
  const auto take = [&arguments](const std::string& word) {
    const auto [name, term] =
        splitAt(word.find('='), word, "--param", "start=<http://example.org/ada>");
    const std::string bare = parameterNameIn(name);
    assign(arguments.options.parameters, bare, term, fmt::format("the parameter `{}`", bare),
           arguments);
  };
  return {{"--param"}, "NAME=TERM", "Bind ?NAME or $NAME to a term", take, kRepeats};
}

Flag valuesFlag(Arguments& arguments) {
  return {{"--values"},
          "FILE",
          "Join the rows of a CSV or TSV table with the query, as VALUES",
          storeIn(arguments.valuesFile)};
}

Flags graphFlags(QueryOptions& options) {
  const auto addGraph = [&options](const std::string& iri) {
    options.defaultGraphs.push_back(withoutBrackets(iri));
  };
  return {{{"--graph"},
           "IRI",
           "Take the merge of these named graphs as the default graph",
           addGraph,
           kRepeats},
          switchFlag("--union-default-graph", options.mergesAllGraphs,
                     "Take the merge of all graphs as the default graph")};
}

Flag prefixFlag(Arguments& arguments) {
  const auto take = [&arguments](const std::string& word) {
    const auto [name, iri] = splitAt(word.find('='), word, "--prefix", "ex:=http://example.org/");
    const std::string bare = name.ends_with(':') ? name.substr(0, name.size() - 1) : name;
    assign(arguments.options.prefixes, bare, withoutBrackets(iri),
           fmt::format("the prefix `{}:`", bare), arguments);
    if (isAbsoluteIri(withoutBrackets(iri))) return;
    arguments.warnings.push_back(
        {.message = fmt::format("the prefix `{}:` stands for `{}`, which is not an absolute IRI",
                                bare, iri),
         .help = "no data has such names, and N-Triples with them cannot be read again",
         .severity = Severity::Warning});
  };
  return {{"--prefix"}, "NAME:=IRI", "Declare a prefix for the query", take, kRepeats};
}

Flag formatFlag(QueryOptions& options) {
  return wordFlag("--format", resultFormatNames(),
                  "Default: table or ttl on a terminal, and otherwise tsv or nt",
                  storeIn(options.format));
}

Flags readingFlags(Arguments& arguments) {
  DataSource& readAs = arguments.readAs;
  const auto addTo = [](std::vector<std::string>& columns) {
    return [&columns](const std::string& name) { columns.push_back(name); };
  };
  return {
      {.names = {"--data-format"},
       .summary = "Default: by each file's ending, or else by its content",
       .take = storeIn(readAs.syntax),
       .choices = {"nt", "nq", "ttl", "trig", "rdf", "jsonld", "csv", "tsv"}},
      {{"--subject"},
       "COLUMN",
       "This column of a table names its rows",
       addTo(readAs.table.subjects),
       kRepeats},
      {{"--node"},
       "COLUMN",
       "The cells of this column name nodes",
       addTo(readAs.table.nodes),
       kRepeats},
      {{"--encoding"}, "NAME", "For data in a legacy code page", storeIn(readAs.encoding)},
      switchFlag("--lenient", readAs.isLenient, "Skip bad statements in data, and report them")};
}

Flags fileFlags(Arguments& arguments) {
  std::vector<DataSource>& data = arguments.data;
  const auto addFile = [&data](const std::string& path) { data.push_back({path}); };
  const auto addGraph = [&data](const std::string& word) {
    const auto [graph, path] =
        splitAt(word.rfind('='), word, "--named", "http://example.org/graph=data.ttl");
    data.push_back({.path = path, .graph = withoutBrackets(graph)});
  };
  const Flag file{{"-d", "--data"},
                  "FILE",
                  "Read RDF or a table from this file, or - for standard input",
                  addFile,
                  kRepeats};
  const Flag graph{{"--named"}, "IRI=FILE", "Read a file into a named graph", addGraph, kRepeats};
  return Flags{file, graph} + readingFlags(arguments);
}

Flags dataFlags(Arguments& arguments) {
  const Flag store{{"--store"},
                   "DIR",
                   "Read this store; files count for this run only",
                   storeIn(arguments.store)};
  return Flags{store} + fileFlags(arguments);
}

Flags resultFlags(Arguments& arguments) {
  return {{.names = {"-o", "--output"},
           .value = "FILE",
           .summary = "Write the result to this file, in the format of its ending",
           .take = storeIn(arguments.outputFile)},
          formatFlag(arguments.options)};
}

Flags resourceFlags(Arguments& arguments) {
  return {
      {.names = {"--threads"},
       .value = "N",
       .summary = "Default: the cores this process may use",
       .take =
           [&](const std::string& word) {
             arguments.threads = parseCount("--threads", word, 1, kMostThreads);
           }},
      {.names = {"--timeout"},
       .value = "SECONDS",
       .summary = "Stop with exit status 3 after this long",
       .take =
           [&](const std::string& word) {
             arguments.limits.seconds = parseSeconds("--timeout", word);
           }},
      {.names = {"--memory-limit"},
       .value = "SIZE",
       .summary = "Stay within this much memory, such as 4G; default: 80% of all",
       .take =
           [&](const std::string& word) {
             arguments.limits.bytes = parseBytes("--memory-limit", word);
           }},
      {.names = {"--spill-dir"},
       .value = "DIR",
       .summary = "Where work that passes the memory limit goes on; default: the temporary folder",
       .take =
           [&](const std::string& folder) {
             if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored))
               refuse("`--spill-dir` needs a folder, and `" + printable(folder) + "` is none", "");
             arguments.limits.spill.folder = folder;
           }},
      {{"--no-spill"},
       "",
       "Stop with exit status 3 instead",
       [&](const std::string& /*word*/) {
         arguments.limits.spill.when = SpillOptions::When::Never;
       }},
      {{"--force-spill"},
       "",
       "Work on the disk even if it would fit; the answer is the same",
       [&](const std::string& /*word*/) {
         arguments.limits.spill.when = SpillOptions::When::Always;
       }}};
}

Flag statsFlag(Arguments& arguments) {
  return switchFlag("--stats", arguments.printsStats,
                    "Print times and memory as JSON on standard error");
}

Flag warningsFlag() {
  return {{"--no-warnings"}, "", "Print no warnings", [](const std::string& /*word*/) {
            silenceWarnings();
          }};
}

void reconcile(Arguments& arguments) {
  std::ranges::for_each(arguments.warnings, report);
  attachHeaders(arguments);
  const auto piped = std::ranges::count(arguments.data, "-", &DataSource::path);
  if (piped + (arguments.queryFile == "-" ? 1 : 0) + (arguments.valuesFile == "-" ? 1 : 0) > 1)
    refuse("standard input can be read only once");
  if (arguments.options.mergesAllGraphs && !arguments.options.defaultGraphs.empty())
    refuse("`--graph` and `--union-default-graph` exclude each other");
  settleReading(arguments);
  if (arguments.outputFile == "-") arguments.outputFile.reset();
  if (!arguments.outputFile) return;
  refuseToOverwriteInput(arguments);
  warnOfOutputEnding(arguments);
  std::string& format = arguments.options.format;
  if (format.empty()) format = formatOfFile(*arguments.outputFile).value_or("");
}

}  // namespace trivium::cli

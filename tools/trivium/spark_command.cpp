#include "tools/trivium/spark_command.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/flags.h"
#include "tools/console/quantities.h"
#include "trivium/editing/dialects.h"
#include "trivium/sql_datalog.h"

namespace trivium::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr const char* kFix =
    "install it with `pip install '.[spark]'` in a clone of Trivium, or name a Python "
    "that has it in TRIVIUM_PYTHON";

template <class T>
Json orNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json queryAsJson(const Source& query, const QueryOptions& options) {
  Json entailment;
  for (const auto& [name, each] : entailmentNames()) {
    if (each == options.entailment) entailment = name;
  }
  Json rules = Json::array();
  for (const RuleText& each : options.rules)
    rules.push_back(Json::array({each.source.name, each.source.text, each.isFromFile}));
  return {{"text", query.text},
          {"name", query.name},
          {"is_from_file", options.isFromFile},
          {"language", dialectOf(query.text, options.language).name},
          {"base", options.baseIri},
          {"prefixes", options.prefixes},
          {"parameters", options.parameters},
          {"entail", entailment},
          {"rules", rules},
          {"may_import", options.mayImport},
          {"graphs", options.defaultGraphs},
          {"union_default_graph", options.mergesAllGraphs},
          {"values", options.values ? Json::array({options.values->variables, options.values->rows})
                                    : Json()}};
}

Json programAsJson(const Source& source, const Arguments& arguments) {
  const DatalogOptions& options = arguments.datalog;
  return {{"name", source.name},
          {"text", source.text},
          {"fact_dir", orNull(options.factFolder)},
          {"output_dir", orNull(options.outputFolder)},
          {"include_dirs", options.includeFolders},
          {"macros", options.macros},
          {"preprocesses", options.preprocesses},
          {"is_legacy", options.isLegacy},
          {"optimize", arguments.options.optimize}};
}

/// As python/trivium/spark/command.py reads it.
Json jobAsJson(const Arguments& arguments, const std::optional<Source>& query,
               const fs::path& program) {
  Json files = Json::array();
  for (const DataSource& each : arguments.data) {
    files.push_back({{"path", each.path},
                     {"format", each.syntax},
                     {"graph", orNull(each.graph)},
                     {"encoding", each.encoding},
                     {"lenient", each.isLenient},
                     {"subjects", each.table.subjects},
                     {"nodes", each.table.nodes},
                     {"prefix", orNull(each.table.prefix)}});
  }
  const SparkArguments& spark = arguments.spark;
  const bool explains = arguments.command == Command::Explain;
  const bool isDatalog = arguments.command == Command::Run;
  const bool toTerminal = !arguments.outputFile;
  return {{"action", explains ? "explain"
                     : query  ? "query"
                              : "load"},
          {"program", program},
          {"files", files},
          {"store", orNull(arguments.store)},
          {"query", query && !isDatalog ? queryAsJson(*query, arguments.options) : Json()},
          {"datalog", isDatalog ? programAsJson(*query, arguments) : Json()},
          {"master", orNull(spark.master)},
          {"settings", spark.settings},
          {"scratch", orNull(spark.scratch)},
          {"chain", spark.chain.value_or("hybrid")},
          {"ship_rows", orNull(spark.mostShippedRows)},
          {"extvp", spark.reduces},
          {"optimize", arguments.options.optimize},
          {"threads", orNull(arguments.threads)},
          {"seconds", orNull(arguments.limits.seconds)},
          {"bytes", orNull(arguments.limits.bytes)},
          {"quiet", arguments.isQuiet},
          {"warns", !isSilenced({.severity = Severity::Warning})},
          {"stats", arguments.printsStats},
          {"output", orNull(arguments.outputFile)},
          {"format", !explains                                         ? arguments.options.format
                     : arguments.explain.format == ExplainFormat::Json ? "json"
                                                                       : "text"},
          {"width", orNull(toTerminal ? terminalWidth(STDOUT_FILENO) : std::nullopt)},
          {"colour", toTerminal && takesColour(STDOUT_FILENO)}};
}

/// That of the environment which the wheel was installed into, or of the build folder.
std::string pythonBeside(const fs::path& program) {
  const fs::path prefix = program.parent_path().parent_path();
  std::error_code ignored;
  const bool isBuildFolder = fs::exists(prefix / "python/trivium/spark", ignored);
  if (isBuildFolder) {
    const char* known = std::getenv("PYTHONPATH");
    setenv("PYTHONPATH",
           ((prefix / "python").string() + (known ? std::string(":") + known : "")).c_str(), 1);
  }
  if (const char* chosen = std::getenv("TRIVIUM_PYTHON")) return chosen;
  const fs::path own = prefix / (isBuildFolder ? "venv/bin/python3" : "bin/python3");
  return fs::exists(own.parent_path().parent_path() / "pyvenv.cfg", ignored) ? own.string()
                                                                             : "python3";
}

}  // namespace

Flags engineFlags(Arguments& arguments) {
  SparkArguments& spark = arguments.spark;
  const auto addSetting = [&](const std::string& word) {
    spark.settings.insert(
        splitAt(word.find('='), word, "--spark-conf", "spark.executor.memory=8g"));
  };
  return {
      choiceFlag("--engine", spark.isChosen, {{"native", false}, {"spark", true}},
                 "Where it runs; default native"),
      {{"--master"}, "URL", "Spark's master; default: local, on all cores", storeIn(spark.master)},
      {{"--scratch"},
       "DIR",
       "For checkpoints; all of Spark's machines must see it",
       storeIn(spark.scratch)},
      {{"--spark-conf"},
       "NAME=VALUE",
       "A setting of Spark's",
       addSetting,
       Flag::Occurs::Repeatedly}};
}

Flags sparkPlanFlags(Arguments& arguments) {
  SparkArguments& spark = arguments.spark;
  return {wordFlag("--chain", {"hybrid", "composed", "staged"},
                   "How much is one statement of Spark SQL; the answer is the same",
                   storeIn(spark.chain)),
          {{"--ship-rows"},
           "N",
           "The most rows to send to Spark's executors with compiled code; default 5000000",
           [&](const std::string& word) {
             spark.mostShippedRows = parseCount("--ship-rows", word, 0, UINT32_MAX);
           }}};
}

void checkEngine(const Arguments& arguments) {
  const SparkArguments& spark = arguments.spark;
  if (!spark.isChosen) {
    if (spark.master || spark.scratch || !spark.settings.empty() || spark.chain ||
        spark.mostShippedRows || spark.reduces)
      refuse("a flag for Spark is given, but the engine is native", "add `--engine spark`");
    return;
  }
  const ExplainOptions& explain = arguments.explain;
  if (explain.analyzes || explain.showsPasses || explain.format == ExplainFormat::Dot ||
      (explain.stage != Stage::Plan && explain.stage != Stage::Sql))
    refuse("on Spark, `explain` shows the stage `sql` only, as text or JSON");
  if (arguments.command == Command::Load && arguments.options.entailment)
    refuse("data for Spark is not stored saturated", "give `--entail rdfs` with each query");
  if (arguments.command == Command::Load &&
      (!arguments.options.rules.empty() || arguments.dropsRules))
    refuse("data for Spark keeps no rules", "give `--rules` with each query");
}

void runDatalogOnSpark(const Arguments& arguments, const Source& source) {
  // Starting Spark takes seconds, so all that can be refused is refused here.
  const SqlDatalog program(source, arguments.datalog, arguments.options.optimize);
  if (arguments.command == Command::Run) {
    program.checkOutputFolder();
    runOnSpark(arguments, source);
  }
  const SparkArguments& spark = arguments.spark;
  if (arguments.explain.analyzes || arguments.explain.showsPasses ||
      arguments.explain.format == ExplainFormat::Dot)
    refuse("the stage `sql` is shown as it is, as text or JSON");
  SqlOptions options{spark.chain == "composed" ? SqlChain::Composed
                     : spark.chain == "staged" ? SqlChain::Staged
                                               : SqlChain::Hybrid};
  options.mostShippedRows = spark.mostShippedRows.value_or(options.mostShippedRows);
  std::ranges::for_each(program.warnings(), report);
  Destination(std::nullopt).write(program.program(options, arguments.explain.format));
}

void runOnSpark(const Arguments& arguments, const std::optional<Source>& query) {
  const fs::path program = fs::read_symlink("/proc/self/exe");
  const std::string job =
      jobAsJson(arguments, query, program).dump(-1, ' ', false, Json::error_handler_t::replace);
  // The text may be too long for an argument, and settings may hold secrets.
  const int file = memfd_create("job", 0);
  if (file < 0 || write(file, job.data(), job.size()) != std::ssize(job))
    throw Error({.message = "the job cannot be handed to Python"});
  const std::string python = pythonBeside(program);
  const std::string script = fmt::format(
      "import sys\n"
      "try:\n  from trivium.spark.command import main\n"
      "except ImportError as error:\n"
      "  sys.exit(f'''error: `--engine spark` needs Trivium's Python package with PySpark: "
      "{{error}}\\nhelp: {}''')\n"
      "sys.exit(main({}))",
      kFix, file);
  // -P keeps a folder named `trivium` in the current one from being taken for the package.
  execlp(python.c_str(), python.c_str(), "-P", "-c", script.c_str(), nullptr);
  throw Error(
      {.message = fmt::format(
           "`--engine spark` needs Trivium's Python package, and `{}` cannot be run", python),
       .help = kFix});
}

}  // namespace trivium::cli

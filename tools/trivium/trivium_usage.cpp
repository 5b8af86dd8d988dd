#include "tools/trivium/trivium_usage.h"

#include <array>

#include "tools/console/flags.h"
#include "tools/console/query_file.h"
#include "tools/serve/serve.h"
#include "tools/trivium/datalog_commands.h"
#include "tools/trivium/spark_command.h"
#include "tools/trivium/store_commands.h"
#include "tools/trivium/tensor_commands.h"

namespace trivium::cli {
namespace {

/// `operand` is QUERY or UPDATE.
Flags textFlags(Arguments& arguments, const std::string& operand, const std::string& noun) {
  return {{{operand},
           "",
           "The " + noun + "'s file, or - for standard input",
           storeIn(arguments.queryFile)},
          {{"-e"}, "TEXT", "The " + noun + " itself", storeIn(arguments.queryText)}};
}

Flags nameFlags(Arguments& arguments) {
  return {prefixFlag(arguments),
          {{"--base"},
           "IRI",
           "The query's base IRI; default: that of its file",
           storeIn(arguments.options.baseIri)}};
}

Flag languageFlag(QueryOptions& options) {
  return choiceFlag("--lang", options.language, languageNames(),
                    "Default: by the file's ending, or else by the text");
}

Flags queryFlags(Arguments& arguments, const Flag& parameters) {
  return textFlags(arguments, "QUERY", "query") +
         Flags{languageFlag(arguments.options), parameters, valuesFlag(arguments)} +
         nameFlags(arguments);
}

Flags queryFlags(Arguments& arguments) { return queryFlags(arguments, parameterFlag(arguments)); }

Flag entailmentFlag(QueryOptions& options) {
  return choiceFlag("--entail", options.entailment, entailmentNames(),
                    "Answer with what RDFS or OWL 2 RL entails; default: rdfs for a cube and on a "
                    "saturated store, and otherwise none");
}

Flag rulesFlag(QueryOptions& options) {
  return {{"--rules"},
          "FILE",
          "Answer with what these SPARQL rules infer",
          [&](const std::string& path) { options.rules.push_back({readRuleFile(path), true}); },
          Flag::Occurs::Repeatedly};
}

/// None of these changes the answer.
Flags planningFlags(QueryOptions& options) {
  Flag disablePass =
      wordFlag("--disable-pass", passNames(), "Skip one rewrite",
               [&](const std::string& name) { options.disabledPasses.insert(name); });
  disablePass.value = "NAME";
  disablePass.occurs = Flag::Occurs::Repeatedly;
  return {choiceFlag("--fixpoint", options.fixpoints,
                     {{"auto", FixpointMethod::Auto},
                      {"rounds", FixpointMethod::Rounds},
                      {"search", FixpointMethod::Search},
                      {"lanes", FixpointMethod::Lanes}},
                     "Force a method of recursion where it applies; the answer is the same"),
          choiceFlag("--join", options.joins,
                     {{"auto", JoinMethod::Auto},
                      {"pairwise", JoinMethod::Pairwise},
                      {"multiway", JoinMethod::Multiway}},
                     "Force a method of joining; the answer is the same"),
          choiceFlag("--reduce", options.reduce,
                     {{"auto", Reduce::Auto}, {"on", Reduce::On}, {"off", Reduce::Off}},
                     "Force or forbid semi-join reduction; the answer is the same"),
          choiceFlag("--cube-plan", options.cubePlan,
                     {{"auto", CubePlan::Auto},
                      {"materialize", CubePlan::Materialize},
                      {"rewrite", CubePlan::Rewrite}},
                     "Compute a cube's views first, or inline them; the answer is the same"),
          choiceFlag("--service-strategy", options.services,
                     {{"optimal", ServiceStrategy::Optimal},
                      {"cache", ServiceStrategy::Cache},
                      {"vanilla", ServiceStrategy::Vanilla}},
                     "How to save requests to JSON APIs; the answer is the same"),
          switchFlag("--no-optimize", options.optimize, "Skip all rewrites", false),
          disablePass};
}

Flag tierFlag(QueryOptions& options) {
  return choiceFlag(
      "--jit", options.tier,
      {{"auto", JitTier::Auto}, {"fast", JitTier::Fast}, {"optimized", JitTier::Optimized}},
      "The LLVM tier; auto starts fast and optimises what proves hot");
}

Flags runningFlags(Arguments& arguments) {
  return graphFlags(arguments.options) +
         Flags{entailmentFlag(arguments.options), rulesFlag(arguments.options),
               tierFlag(arguments.options)} +
         planningFlags(arguments.options) + networkFlags(arguments) + resourceFlags(arguments);
}

Flag storeOperand(Arguments& arguments) {
  return {{"STORE"}, "", "The store's folder", storeIn(arguments.store), Flag::Occurs::Once};
}

Usage query(Arguments& arguments) {
  return {"query",
          "Answer a query",
          {"trivium query -d people.ttl -e 'SELECT ?friend { :ada :knows+ ?friend }'",
           "trivium query --store people.db friends.rq --param start=:ada -o friends.csv"},
          queryFlags(arguments) + dataFlags(arguments) + resultFlags(arguments) +
              runningFlags(arguments) + engineFlags(arguments) + sparkPlanFlags(arguments) +
              Flags{statsFlag(arguments)}};
}

Usage run(Arguments& arguments) {
  const Flag program{{"PROGRAM"},
                     "",
                     "The program's file, or - for standard input",
                     storeIn(arguments.queryFile),
                     Flag::Occurs::Once};
  return {"run",
          "Run a Datalog program in Soufflé's dialect",
          {"trivium run paths.dl -F facts -D results", "trivium run paths.dl -F facts -D -"},
          Flags{program, factFolderFlag(arguments.datalog)} + souffleFlags(arguments) +
              programFlags(arguments.datalog) + Flags{tierFlag(arguments.options)} +
              planningFlags(arguments.options) + resourceFlags(arguments) + engineFlags(arguments) +
              sparkPlanFlags(arguments) + Flags{statsFlag(arguments)}};
}

Usage explain(Arguments& arguments) {
  ExplainOptions& options = arguments.explain;
  const Flags own = {
      choiceFlag("--stage", options.stage, stageNames(), "How far to compile; default plan"),
      switchFlag("--passes", options.showsPasses, "Show what each rewrite changed"),
      switchFlag("--analyze", options.analyzes,
                 "Run the query, and add its real rows, times and rounds to the plan"),
      choiceFlag("--format", options.format, explainFormatNames(),
                 "json is for programs, and dot for Graphviz; default text")};
  return {"explain",
          "Show how a query would run",
          {"trivium explain -d people.ttl friends.rq --analyze",
           "trivium explain -d people.ttl friends.rq --format dot | dot -Tsvg > plan.svg"},
          queryFlags(arguments) + dataFlags(arguments) + own + runningFlags(arguments) +
              Flags{factFolderFlag(arguments.datalog)} + programFlags(arguments.datalog) +
              engineFlags(arguments) + sparkPlanFlags(arguments) + Flags{statsFlag(arguments)}};
}

Usage why(Arguments& arguments) {
  QueryOptions& options = arguments.options;
  const Flags own = {{{"PROGRAM"},
                      "",
                      "A Datalog program, if the fact is one of its own",
                      storeIn(arguments.queryFile)},
                     {{"-e"},
                      "FACT",
                      "A triple such as ':ada a :Person', or a fact such as 'path(1, 3)'",
                      storeIn(arguments.queryText)},
                     choiceFlag("--format", arguments.explain.format, explainFormatNames(),
                                "json is for programs, and dot for Graphviz; default text")};
  return {
      "why",
      "Show how rules derive a fact",
      {"trivium why -d library.ttl --entail rdfs -e ':Tides a :Work'",
       "trivium why paths.dl -F facts -e 'path(1, 3)'"},
      own + dataFlags(arguments) + nameFlags(arguments) +
          Flags{entailmentFlag(options), rulesFlag(options), factFolderFlag(arguments.datalog)} +
          programFlags(arguments.datalog) + Flags{tierFlag(options)} + planningFlags(options) +
          networkFlags(arguments) + resourceFlags(arguments),
      {},
      "The proof has the least height. The status is 1 if the fact does not hold."};
}

Usage compile(Arguments& arguments) {
  Flag parameters = parameterFlag(arguments);
  parameters.value = "NAME[=TERM]";
  parameters.summary = "Let the executable bind ?NAME or $NAME; TERM is its default";
  parameters.take = [&arguments, takeDefault = parameters.take](const std::string& word) {
    if (word.find('=') != std::string::npos) return takeDefault(word);
    arguments.openParameters.push_back(parameterNameIn(word));
  };
  const Flags own = {
      {{"-o", "--output"}, "EXE", "The executable to make", storeIn(arguments.outputFile)},
      {.names = {"--cpu"},
       .value = "NAME",
       .summary = "native, or a CPU as LLVM names it; default: any of this architecture",
       .take = storeIn(arguments.cpu),
       .choices = {"native", "x86-64-v2", "x86-64-v3", "x86-64-v4"}}};
  Flag sample = factFolderFlag(arguments.datalog);
  sample.summary = "A sample of a Datalog program's facts, to plan from";
  return {
      "compile",
      "Make a stand-alone executable of a query or a Datalog program",
      {"trivium compile -d people.ttl friends.rq --param start -o friends",
       "./friends -d others.ttl --param start=:ada", "trivium compile paths.dl -F facts -o paths"},
      queryFlags(arguments, parameters) + own + dataFlags(arguments) + Flags{sample} +
          programFlags(arguments.datalog) +
          Flags{entailmentFlag(arguments.options), rulesFlag(arguments.options)} +
          graphFlags(arguments.options) + planningFlags(arguments.options) +
          networkFlags(arguments) + resourceFlags(arguments),
      {},
      "The data only informs the plan. The executable reads its own when it runs."};
}

Usage repl(Arguments& arguments) {
  QueryOptions& options = arguments.options;
  return {"repl",
          "Ask queries one after another",
          {"trivium repl -d people.ttl"},
          dataFlags(arguments) + Flags{languageFlag(options), parameterFlag(arguments)} +
              nameFlags(arguments) + Flags{formatFlag(options)} + runningFlags(arguments) +
              Flags{factFolderFlag(arguments.datalog)} + programFlags(arguments.datalog) +
              Flags{statsFlag(arguments),
                    switchFlag("--write", arguments.writesStore, "Let updates change the store")}};
}

Usage check(Arguments& arguments) {
  return {"check",
          "Check a query without running it",
          {"trivium check friends.rq"},
          queryFlags(arguments) + Flags{rulesFlag(arguments.options)} +
              programFlags(arguments.datalog)};
}

Usage load(Arguments& arguments) {
  const Flag files{{"FILE"},
                   "",
                   "RDF or a table, compressed or not, or - for standard input",
                   [&](const std::string& path) { arguments.data.push_back({path}); },
                   Flag::Occurs::Repeatedly};
  const Flag entail = choiceFlag("--entail", arguments.options.entailment,
                                 {{"rdfs", Entailment::Rdfs}, {"owl2-rl", Entailment::Owl2Rl}},
                                 "Also store what this entails, now and after every later change");
  Flag rules = rulesFlag(arguments.options);
  rules.summary = "Likewise what these SPARQL rules infer; they replace any that it keeps";
  const Flag dropRules =
      switchFlag("--drop-rules", arguments.dropsRules, "Keep no rules and no entailment any more");
  return {"load",
          "Add files to a store, or create one",
          {"trivium load people.db people.ttl more.nq.gz"},
          Flags{storeOperand(arguments), files} + fileFlags(arguments) +
              Flags{prefixFlag(arguments), entail, rules, dropRules} + networkFlags(arguments) +
              engineFlags(arguments) +
              Flags{switchFlag("--extvp", arguments.spark.reduces,
                               "On Spark, also save the ExtVP tables")} +
              changeReportFlags(arguments) + resourceFlags(arguments)};
}

Usage update(Arguments& arguments) {
  return {"update",
          "Change a store with SPARQL Update, or keep what TriAL-QL stores",
          {"trivium update people.db -e 'INSERT DATA { :ada :knows :bob }'"},
          Flags{storeOperand(arguments)} + textFlags(arguments, "UPDATE", "update") +
              Flags{parameterFlag(arguments)} + nameFlags(arguments) + readingFlags(arguments) +
              runningFlags(arguments) + changeReportFlags(arguments)};
}

Usage dump(Arguments& arguments) {
  const Flag output{{"-o", "--output"},
                    "FILE",
                    "Write to this file, in the format of its ending",
                    storeIn(arguments.outputFile)};
  const Flag format = wordFlag("--format", {"nq", "trig", "jsonld", "nt", "ttl"},
                               "Default: nq; nt and ttl hold the default graph only",
                               storeIn(arguments.options.format));
  return {"dump",
          "Check a store and write out its data",
          {"trivium dump people.db -o backup.nq"},
          Flags{storeOperand(arguments), output, format} + resourceFlags(arguments)};
}

Usage info(Arguments& arguments) {
  const Flag verify = switchFlag("--verify", arguments.verifies, "Check every checksum");
  const Flag rules =
      switchFlag("--rules", arguments.listsRules, "Print only the text of the rules that it keeps");
  return {"info",
          "Describe a store",
          {"trivium info people.db --verify"},
          Flags{storeOperand(arguments), verify, rules} + resourceFlags(arguments)};
}

Usage server(Arguments& arguments) {
  Flags running = runningFlags(arguments);
  for (Flag& flag : running) {
    if (flag.names.front() == "--timeout") flag.summary = "For each request; default 60";
    if (flag.names.front() == "--memory-limit")
      flag.summary = "For all requests together, such as 4G; default: 80% of all";
  }
  return {
      "serve",
      "Answer the SPARQL protocol, and offer a query page",
      {"trivium serve -d people.ttl", "trivium serve --store people.db --allow-update --port 8000"},
      dataFlags(arguments) + serve::serverFlags(arguments.server) + nameFlags(arguments) + running};
}

Usage tensor(Arguments& arguments) {
  Flags results = resultFlags(arguments);
  results.front().summary = "The folder of an export, or the file for a marginal";
  return {"tensor",
          "Export a graph or a result as a sparse tensor, or sum over its axes",
          {"trivium tensor export -d people.ttl -o people.tensor --entities-only",
           "trivium tensor marginal -d people.ttl --keep s --fix p=:knows"},
          tensorFlags(arguments) + queryFlags(arguments) + dataFlags(arguments) + results +
              runningFlags(arguments),
          {},
          "Without a query the tensor is the default graph, with the axes s, p and o."};
}

Usage generate(Arguments& arguments) {
  Flag what = choiceFlag(
      "WHAT", arguments.generated,
      {{"bash", Generated::Bash}, {"zsh", Generated::Zsh}, {"man", Generated::ManualPage}},
      "bash or zsh for that shell's completion, or man");
  what.occurs = Flag::Occurs::Once;
  return {"generate",
          "Print a completion script or the manual page",
          {"source <(trivium generate bash)", "trivium generate man | man -l -"},
          {what}};
}

struct Entry {
  Command command;
  Usage (*describe)(Arguments&);
};

constexpr auto kCommands = std::to_array<Entry>({{Command::Query, query},
                                                 {Command::Run, run},
                                                 {Command::Explain, explain},
                                                 {Command::Why, why},
                                                 {Command::Compile, compile},
                                                 {Command::Repl, repl},
                                                 {Command::Check, check},
                                                 {Command::Load, load},
                                                 {Command::Update, update},
                                                 {Command::Dump, dump},
                                                 {Command::Info, info},
                                                 {Command::Serve, server},
                                                 {Command::Tensor, tensor},
                                                 {Command::Generate, generate}});

}  // namespace

Usage triviumUsage(Arguments& arguments) {
  Usage program{
      .name = "trivium",
      .summary = "Trivium compiles recursive queries on RDF graphs to native code.",
      .examples = {"trivium query -d people.ttl -e 'SELECT ?friend { :ada :knows+ ?friend }'"},
      .epilogue = "Run `trivium COMMAND --help` for its flags and an example."};
  for (const Entry& entry : kCommands)
    program.commands.emplace_back(entry.describe(arguments)).flags.push_back(warningsFlag());
  return program;
}

Command commandAt(size_t position) { return kCommands.at(position).command; }

}  // namespace trivium::cli

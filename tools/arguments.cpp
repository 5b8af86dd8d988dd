#include "tools/arguments.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "support/iri.h"
#include "support/text.h"
#include "tools/quantities.h"

namespace trivium::cli {
namespace {

constexpr unsigned kMostThreads = 1024;

[[noreturn]] void refuse(std::string message, std::string help = "") {
  throw Error({.message = std::move(message), .help = std::move(help)}, Failure::Usage);
}

std::string helpFor(std::string_view word, const std::vector<std::string>& known,
                    std::string otherwise) {
  const std::optional<std::string> near = nearMiss(word, known);
  return near ? fmt::format("did you mean `{}`?", *near) : std::move(otherwise);
}

void requireOneOf(std::string_view flag, const std::string& word,
                  const std::vector<std::string>& known) {
  if (std::ranges::count(known, word) > 0) return;
  refuse(fmt::format("`{}` cannot be `{}`", flag, word),
         helpFor(word, known, fmt::format("use one of {}", fmt::join(known, ", "))));
}

std::string withoutBrackets(const std::string& iri) {
  return iri.size() > 1 && iri.front() == '<' && iri.back() == '>' ? iri.substr(1, iri.size() - 2)
                                                                   : iri;
}

std::pair<std::string, std::string> splitAt(size_t equals, const std::string& word,
                                            std::string_view flag, std::string_view example) {
  if (equals == std::string::npos)
    refuse(fmt::format("`{} {}` lacks an `=`", flag, word),
           fmt::format("write it as in `{} {}`", flag, example));
  return {word.substr(0, equals), word.substr(equals + 1)};
}

class Parser {
 public:
  Parser() {
    app_.set_version_flag("--version", "trivium " TRIVIUM_VERSION);
    app_.allow_extras();
    app_.require_subcommand(0, 1);
    app_.footer("Run `trivium COMMAND --help` for its flags and an example.");

    CLI::App& query =
        addCommand(Command::Query, "query", "Answer a query",
                   "trivium query -d people.ttl -e 'SELECT ?friend { :ada :knows+ ?friend }'");
    addData(query);
    addTuning(query);
    query
        .add_option("-o,--output", arguments_.outputFile,
                    "Write the result to this file, in the format of its ending")
        ->type_name("FILE");
    addWord(query, "--format", {"table", "tsv", "csv", "json", "xml", "ttl", "nt", "nq", "dot"},
            "Default: table or ttl on a terminal, and otherwise tsv or nt",
            [this](const std::string& word) { arguments_.options.format = word; });

    CLI::App& explain = addCommand(Command::Explain, "explain", "Show how a query would run",
                                   "trivium explain -d people.ttl friends.rq --stage optimized");
    addData(explain);
    addTuning(explain);
    addChoice(explain, "--stage", arguments_.explain.stage,
              {{"ir", Stage::Ir},
               {"optimized", Stage::Optimized},
               {"plan", Stage::Plan},
               {"llvm", Stage::Llvm},
               {"asm", Stage::Asm}},
              "How far to compile; default plan");
    explain.add_flag("--passes", arguments_.explain.showsPasses, "Show what each rewrite changed");
    explain.add_flag("--analyze", arguments_.explain.analyzes,
                     "Run the query, and add its real rows, times and rounds to the plan");
    addChoice(
        explain, "--format", arguments_.explain.format,
        {{"text", ExplainFormat::Text}, {"json", ExplainFormat::Json}, {"dot", ExplainFormat::Dot}},
        "json is for programs, and dot for Graphviz; default text");

    CLI::App& repl = addBareCommand(Command::Repl, "repl", "Ask queries one after another",
                                    "trivium repl -d people.ttl");
    addData(repl);
    addTuning(repl);

    addCommand(Command::Check, "check", "Check a query without running it",
               "trivium check friends.rq");
    addStoreCommands();
  }

  std::optional<Arguments> parse(int count, char** words) && {
    try {
      app_.parse(count, words);
    } catch (const CLI::Success& request) {
      app_.exit(request);
      return std::nullopt;
    } catch (const CLI::ParseError& error) {
      refuse(error.what(), seeHelp());
    }
    refuseLeftovers();
    complete();
    return std::move(arguments_);
  }

 private:
  using Action = std::function<void(const std::string&)>;

  void addStoreCommands() {
    CLI::App& load = addStoreCommand(Command::Load, "load", "Add files to a store, or create one",
                                     "trivium load people.db people.ttl more.nq.gz");
    load.add_option_function<std::vector<std::string>>(
            "FILE",
            [this](const std::vector<std::string>& paths) {
              for (const std::string& path : paths) arguments_.data.push_back({path});
            },
            "RDF, compressed or not, or - for standard input")
        ->type_name("");
    addFiles(load);

    CLI::App& update =
        addStoreCommand(Command::Update, "update", "Change a store with SPARQL Update",
                        "trivium update people.db -e 'INSERT DATA { :ada :knows :bob }'");
    addText(update, "UPDATE", "update");
    addReading(update);
    addCompiling(update);

    CLI::App& dump = addStoreCommand(Command::Dump, "dump", "Check a store and write out its data",
                                     "trivium dump people.db -o backup.nq");
    dump.add_option("-o,--output", arguments_.outputFile,
                    "Write to this file, in the format of its ending")
        ->type_name("FILE");
    addWord(dump, "--format", {"nq", "trig", "nt", "ttl"},
            "Default: nq; nt and ttl hold the default graph only",
            [this](const std::string& word) { arguments_.options.format = word; });

    addStoreCommand(Command::Info, "info", "Describe a store", "trivium info people.db --verify")
        .add_flag("--verify", arguments_.verifies, "Check every checksum");
  }

  CLI::App& addStoreCommand(Command command, const std::string& name, const std::string& summary,
                            const std::string& example) {
    CLI::App& app = addBareCommand(command, name, summary, example);
    app.add_option("STORE", arguments_.store, "The store's folder")->type_name("")->required();
    addThreads(app);
    addLimits(app);
    return app;
  }

  CLI::App& addBareCommand(Command command, const std::string& name, const std::string& summary,
                           const std::string& example) {
    CLI::App& app = *app_.add_subcommand(name, summary);
    app.footer("Example:\n  " + example);
    app.preparse_callback([this, command](size_t /*words*/) { arguments_.command = command; });
    return app;
  }

  CLI::App& addCommand(Command command, const std::string& name, const std::string& summary,
                       const std::string& example) {
    CLI::App& app = addBareCommand(command, name, summary, example);
    addText(app, "QUERY", "query");
    addChoice(app, "--lang", arguments_.options.language,
              {{"sparql", Language::Sparql},
               {"rdfpath", Language::RdfPath},
               {"trial", Language::Trial},
               {"ir", Language::Ir}},
              "Default: by the file's ending, or else by the text");
    return app;
  }

  void addText(CLI::App& app, const std::string& name, const std::string& noun) {
    QueryOptions& options = arguments_.options;
    app.add_option(name, arguments_.queryFile, "The " + noun + "'s file, or - for standard input")
        ->type_name("");
    app.add_option("-e", arguments_.queryText, "The " + noun + " itself")->type_name("TEXT");
    addList(app, "--param", "NAME=TERM", "Bind ?NAME or $NAME to a term",
            [&options](const std::string& word) {
              auto [name, term] =
                  splitAt(word.find('='), word, "--param", "start=<http://example.org/ada>");
              options.parameters[name.starts_with('?') || name.starts_with('$') ? name.substr(1)
                                                                                : name] = term;
            });
    addList(app, "--prefix", "NAME:=IRI", "Declare a prefix for the query",
            [&options](const std::string& word) {
              auto [name, iri] =
                  splitAt(word.find('='), word, "--prefix", "ex:=http://example.org/");
              options.prefixes[name.ends_with(':') ? name.substr(0, name.size() - 1) : name] =
                  withoutBrackets(iri);
            });
    app.add_option("--base", options.baseIri, "The query's base IRI; default: that of its file")
        ->type_name("IRI");
  }

  void addData(CLI::App& app) {
    app.add_option("--store", arguments_.store, "Read this store; files count for this run only")
        ->type_name("DIR");
    addFiles(app);
  }

  void addFiles(CLI::App& app) {
    addList(app, "-d,--data", "FILE", "Read RDF from this file, or - for standard input",
            [this](const std::string& path) { arguments_.data.push_back({path}); });
    addList(app, "--named", "IRI=FILE", "Read a file into a named graph",
            [this](const std::string& word) {
              const auto [graph, path] =
                  splitAt(word.rfind('='), word, "--named", "http://example.org/graph=data.ttl");
              arguments_.data.push_back({.path = path, .graph = withoutBrackets(graph)});
            });
    addReading(app);
  }

  void addReading(CLI::App& app) {
    DataSource& readAs = arguments_.readAs;
    app.add_option("--data-format", readAs.syntax,
                   "Default: by each file's ending, or else by its content")
        ->type_name("nt|nq|ttl|trig|rdf");
    app.add_option("--encoding", readAs.encoding, "For data in a legacy code page")
        ->type_name("NAME");
    app.add_flag("--lenient", readAs.isLenient, "Skip bad statements in data, and report them");
  }

  void addTuning(CLI::App& app) {
    addThreads(app);
    addCompiling(app);
    addLimits(app);
    app.add_flag("--stats", arguments_.printsStats,
                 "Print times and memory as JSON on standard error");
  }

  void addThreads(CLI::App& app) {
    app.add_option_function<std::string>(
           "--threads",
           [this](const std::string& word) {
             unsigned threads = 0;
             if (!CLI::detail::lexical_cast(word, threads) || threads == 0 ||
                 threads > kMostThreads) {
               refuse(fmt::format("`--threads` cannot be `{}`", word),
                      fmt::format("give a number from 1 to {}", kMostThreads));
             }
             arguments_.threads = threads;
           },
           "Default: the cores this process may use")
        ->type_name("N");
  }

  void addCompiling(CLI::App& app) {
    QueryOptions& options = arguments_.options;
    addChoice(app, "--jit", options.tier,
              {{"auto", JitTier::Auto}, {"fast", JitTier::Fast}, {"optimized", JitTier::Optimized}},
              "The LLVM tier; auto starts fast and optimises what proves hot");
    addChoice(app, "--fixpoint", options.fixpoints,
              {{"auto", FixpointMethod::Auto},
               {"rounds", FixpointMethod::Rounds},
               {"search", FixpointMethod::Search},
               {"lanes", FixpointMethod::Lanes}},
              "Force a method of recursion where it applies; the answer is the same");
    addChoice(app, "--join", options.joins,
              {{"auto", JoinMethod::Auto},
               {"pairwise", JoinMethod::Pairwise},
               {"multiway", JoinMethod::Multiway}},
              "Force a method of joining; the answer is the same");
    addChoice(app, "--reduce", options.reduce,
              {{"auto", Reduce::Auto}, {"on", Reduce::On}, {"off", Reduce::Off}},
              "Force or forbid semi-join reduction; the answer is the same");
    app.add_flag_callback(
        "--no-optimize", [&options] { options.optimize = false; }, "Skip all rewrites");
    addList(app, "--disable-pass", "NAME", "Skip one rewrite", [&options](const std::string& name) {
      requireOneOf("--disable-pass", name, passNames());
      options.disabledPasses.insert(name);
    });
  }

  void addLimits(CLI::App& app) {
    Limits& limits = arguments_.limits;
    app.add_option_function<std::string>(
           "--timeout", [&limits](const std::string& word) { limits.seconds = parseSeconds(word); },
           "Stop with exit status 3 after this long")
        ->type_name("SECONDS");
    app.add_option_function<std::string>(
           "--memory-limit",
           [&limits](const std::string& word) { limits.bytes = parseBytes(word); },
           "Likewise at this much memory, such as 4G; default: 80% of all")
        ->type_name("SIZE");
  }

  static void addList(CLI::App& app, const std::string& flag, const std::string& value,
                      const std::string& summary, const Action& action) {
    app.add_option(
           flag,
           [action](const CLI::results_t& words) {
             std::ranges::for_each(words, action);
             return true;
           },
           summary + " (repeats)")
        ->type_name(value)
        ->take_all();
  }

  static void addWord(CLI::App& app, const std::string& flag, const std::vector<std::string>& known,
                      const std::string& summary, const Action& action) {
    app.add_option_function<std::string>(
           flag,
           [=](const std::string& word) {
             requireOneOf(flag, word, known);
             action(word);
           },
           summary)
        ->type_name(fmt::format("{}", fmt::join(known, "|")))
        ->take_last();
  }

  template <class Choice>
  static void addChoice(CLI::App& app, const std::string& flag, Choice& chosen,
                        const std::vector<std::pair<std::string, Choice>>& choices,
                        const std::string& summary) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& choice : choices) words.push_back(choice.first);
    addWord(app, flag, words, summary, [&chosen, words, choices](const std::string& word) {
      chosen = choices[std::ranges::find(words, word) - words.begin()].second;
    });
  }

  const CLI::App* command() const {
    return app_.get_subcommands().empty() ? nullptr : app_.get_subcommands().front();
  }
  std::string seeHelp() const {
    return fmt::format("see `trivium {}--help`", command() ? command()->get_name() + " " : "");
  }

  void refuseLeftovers() const {
    const std::vector<std::string> left = app_.remaining(true);
    if (left.empty() && !command())
      refuse("a command is missing", "use `trivium query` or `trivium load`, or " + seeHelp());
    if (left.empty()) return;
    std::vector<std::string> known;
    if (!command()) {
      for (const CLI::App* each : app_.get_subcommands({})) known.push_back(each->get_name());
      refuse(fmt::format("`{}` is not a command", left.front()),
             helpFor(left.front(), known, seeHelp()));
    }
    if (!left.front().starts_with('-') && command()->get_option_no_throw("STORE"))
      refuse(fmt::format("`{}` is one argument too many", left.front()), seeHelp());
    if (!left.front().starts_with('-'))
      refuse(fmt::format("`{}` is one query too many", left.front()),
             "put `-d` before each data file");
    for (const CLI::Option* option : command()->get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    const std::string flag = left.front().substr(0, left.front().find('='));
    refuse(fmt::format("`trivium {}` has no flag `{}`", command()->get_name(), flag),
           helpFor(flag, known, seeHelp()));
  }

  void complete() {
    Arguments& given = arguments_;
    QueryOptions& options = given.options;
    if (command()->get_option_no_throw("-e") && !given.queryFile && !given.queryText)
      refuse(given.command == Command::Update ? "an update is missing" : "a query is missing",
             "give a file, `-` for standard input, or `-e TEXT`");
    if (given.queryFile && given.queryText)
      refuse(fmt::format("both `-e` and the query file `{}` are given", *given.queryFile),
             "put `-d` before each data file");
    if (std::ranges::count(given.data, "-", &DataSource::path) + (given.queryFile == "-" ? 1 : 0) >
        1)
      refuse("standard input can be read only once");
    for (DataSource& source : given.data) {
      source.syntax = given.readAs.syntax;
      source.encoding = given.readAs.encoding;
      source.isLenient = given.readAs.isLenient;
    }

    const bool isFile = given.queryFile && given.queryFile != "-";
    if (isFile && !options.language) options.language = languageOfFile(*given.queryFile);
    options.baseIri = withoutBrackets(options.baseIri);
    if (options.baseIri.empty()) options.baseIri = fileIri(isFile ? *given.queryFile : "./");
    if (!isAbsoluteIri(options.baseIri))
      refuse(fmt::format("the base `{}` is not an absolute IRI", options.baseIri));
    if (given.outputFile == "-") given.outputFile.reset();
    if (given.outputFile && options.format.empty())
      options.format = formatOfFile(*given.outputFile).value_or("");
  }

  CLI::App app_{"Trivium compiles recursive queries on RDF graphs to native code.", "trivium"};
  Arguments arguments_;
};

}  // namespace

std::optional<Arguments> parseArguments(int count, char** words) {
  return Parser().parse(count, words);
}

}  // namespace trivium::cli

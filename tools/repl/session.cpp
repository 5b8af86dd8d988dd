#include "tools/repl/session.h"

#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "support/control/stopwatch.h"
#include "support/text.h"
#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/progress_bar.h"
#include "tools/console/progress_line.h"
#include "tools/console/query_file.h"
#include "tools/console/stats.h"
#include "tools/repl/datalog/statements.h"
#include "tools/repl/dot_commands.h"
#include "tools/repl/supervision.h"
#include "trivium/compile.h"
#include "trivium/names.h"
#include "trivium/proof.h"

namespace trivium::cli {
namespace {

/// The rest of Trivium gives its advice in flags.
constexpr std::pair<std::string_view, std::string_view> kAdviceInCommands[] = {
    {"pass --param ", "type .param "},
    {"pass --prefix ", "type .prefix "},
    {", and quote it for the shell", ""},
    {"`--format`", "`.format`"},
    {"give the folder of the facts with `-F`",
     "start the REPL with `-F DIR`, or give a `filename`"},
    {"with `--store ", "with `.open "},
    {"add `-d FILE` or `--store DIR`", "type `.load FILE` or `.open DIR`"},
    {"run it on a store with `trivium update`", "type it as a statement of its own"}};

void adviseCommands(std::string& text) {
  for (const auto& [flag, command] : kAdviceInCommands) {
    if (const size_t at = text.find(flag); at != std::string::npos)
      text.replace(at, flag.size(), command);
  }
}

/// Gives the errors of `work` their places in the statement's script.
template <class Work>
auto within(const Statement& statement, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(statement.placed(error.diagnostic()), error.failure());
  }
}

/// Writes in turn with the progress line, and stops a flood of rows at Ctrl-C.
WriteOptions sharingTerminal(WriteOptions options, ProgressLine& progress, RunControl& control) {
  options.write = [&, write = std::move(options.write),
                   isTerminal = options.terminalWidth.has_value()](std::string_view text) {
    control.throwIfCancelled();
    if (!isTerminal) return write(text);
    progress.aside([&] { write(text); });
  };
  return options;
}

std::string duration(double seconds) {
  return seconds < 1 ? fmt::format("{:.2f} ms", 1000 * seconds) : fmt::format("{:.2f} s", seconds);
}

std::string counted(uint64_t triples) {
  return fmt::format("{} triple{}", triples, triples == 1 ? "" : "s");
}

}  // namespace

Session::Session(const Arguments& arguments, bool isInteractive)
    : arguments_(arguments),
      isInteractive_(isInteractive),
      workspace_(arguments.options),
      rulebook_(arguments),
      output_(arguments.options.format, isInteractive) {
  if (arguments.writesStore && (!arguments.store || !arguments.data.empty())) {
    throw Error({.message = "`--write` needs `--store`, and no files beside it",
                 .help = "add files to the store with `.load`"},
                Failure::Usage);
  }
  readData([&](const Observer& observer) {
    database_ = std::make_unique<Database>(
        arguments.writesStore
            ? Database::openStore(*arguments.store, arguments.threads)
            : Database(arguments.data, arguments.threads, arguments.store, observer));
  });
  if (arguments.store)
    storage_ = arguments.writesStore ? Storage::StoreWritten : Storage::StoreUnchanged;
}

void Session::run(Script& script, Supply supply) {
  while (!hasEnded_ && !wasInterrupted()) {
    const std::optional<Statement> statement = script.next(workspace_.language(), supply);
    if (!statement) return;
    runOrReport(*statement);
  }
}

void Session::runOrReport(const Statement& statement) {
  try {
    if (statement.isCommand) return runCommand(*this, statement);
    lastStatement = statement;
    runStatement(statement);
  } catch (const PipeClosed&) {
    if (!output_.file()) throw;
  } catch (const Error& error) {
    fail(statement, error);
  } catch (const std::bad_alloc&) {
    fail(statement, Error({.message = "out of memory"}, Failure::Limit));
  } catch (const std::exception& error) {
    fail(statement, Error({.message = std::string("internal error: ") + error.what(),
                           .help = "this is a fault in Trivium; please report it with the query"}));
  }
}

void Session::fail(const Statement& statement, const Error& error) {
  if (status_ == 0) status_ = static_cast<int>(error.failure());
  // What the allocator keeps would count against the next statement's limit.
  if (error.failure() == Failure::Limit || wasInterrupted()) malloc_trim(0);
  if (error.failure() == Failure::Interrupted) return note("\rinterrupted");

  Diagnostic diagnostic = error.diagnostic();
  if (statement.script != kTypedInput) {
    const Location start = statement.source().locate({0, statement.text.size()});
    if (!diagnostic.location) {
      diagnostic.location = start;
    } else if (const std::string& file = diagnostic.location->file;
               !file.empty() && file != statement.script && !diagnostic.related) {
      diagnostic.related = start;
      diagnostic.relatedLabel = "in " + printable(statement.script);
    }
  }
  tell(statement.placed(std::move(diagnostic)));
}

void Session::tell(Diagnostic diagnostic) const {
  if (isSilenced(diagnostic)) return;
  adviseCommands(diagnostic.message);
  adviseCommands(diagnostic.help);
  std::fputs(render(diagnostic, isInteractive_ && takesColour(STDERR_FILENO)).c_str(), stderr);
}

void Session::warn(const Statement& statement, const std::vector<Diagnostic>& warnings) const {
  for (const Diagnostic& warning : warnings) tell(statement.placed(warning));
}

void Session::note(std::string_view text) const {
  if (!isInteractive_) return;
  const bool isDim = takesColour(STDERR_FILENO);
  std::fputs(fmt::format("{}{}{}\n", isDim ? "\x1b[2m" : "", text, isDim ? "\x1b[0m" : "").c_str(),
             stderr);
}

void Session::runStatement(const Statement& statement) {
  if (isInDatalog(statement)) return runDatalog(statement);
  within(statement, [&] {
    const std::vector<std::string> known = workspace_.relationNames();
    const Workspace::Step step = workspace_.begin(statement.source(), *database_);
    if (step.query && !isUpdate(*step.query, step.options)) lastQuery = statement;
    finish(statement, step);
    for (const std::string& name : workspace_.relationNames()) {
      if (!std::ranges::binary_search(known, name))
        note(fmt::format("{0} is bound; `{0};` shows it", printable(name)));
    }
  });
}

void Session::runFile(const std::string& path) {
  std::error_code failure;
  if (std::filesystem::is_directory(path, failure))
    failure = make_error_code(std::errc::is_a_directory);
  if (failure)
    throw Error({.message = fmt::format("cannot read `{}`: {}", path, failure.message())});
  if (isDatalogFile(path)) return loadDatalog({path});
  const Source file = readQueryFile(path == "-" ? "./-" : path);
  if (languageOfFile(path)) {
    lastStatement = lastQuery = Statement{.text = file.text, .script = file.name};
    return finish(*lastQuery, workspace_.beginFile(file, *database_));
  }
  const auto isThisFile = [&](const std::filesystem::path& other) {
    return std::filesystem::equivalent(path, other, failure);
  };
  if (std::ranges::any_of(filesBeingRun_, isThisFile))
    throw Error({.message = fmt::format("`{}` reads itself, and so would never end", path)});
  filesBeingRun_.emplace_back(path);
  Script script(file.name, file.text);
  run(script, Supply::Ended);
  filesBeingRun_.pop_back();
}

void Session::finish(const Statement& statement, const Workspace::Step& step) {
  warn(statement, step.warnings);
  if (step.query && isUpdate(*step.query, step.options)) {
    update(statement, *step.query, step.options);
  } else if (step.query) {
    answer(statement, *step.query, step.options);
  }
  if (step.update) update(statement, *step.update, step.options);
  workspace_.commit(step);
}

void Session::answer(const Statement& statement, const Source& source, QueryOptions options) {
  const Stopwatch stopwatch;
  Supervision supervision(arguments_.limits);
  RunControl& control = supervision.control();
  noteActivity("compiling the query");
  options.format = output_.format();
  Query query(*database_, source, std::move(options));
  warn(statement, query.warnings());

  uint64_t rows = 0;
  std::vector<Diagnostic> warnings;
  output_.deliver([&](WriteOptions writing) {
    ProgressLine progress(control);
    writing.warn = [&](const Diagnostic& warning) { warnings.push_back(warning); };
    rows = query.run(sharingTerminal(std::move(writing), progress, control), &control);
  });
  warn(statement, warnings);
  warn(statement, query.runWarnings());
  noteAnswered(stopwatch.seconds(), query.timings(), rows);
}

void Session::noteAnswered(double seconds, const Timings& timings, uint64_t rows) {
  if (output_.file())
    note(fmt::format("{} row{} to {}", rows, rows == 1 ? "" : "s", printable(*output_.file())));
  if (showsTimes) {
    fmt::print(stderr, "time {}: parse {}, plan {}, compile {}, run {}\n", duration(seconds),
               duration(timings.parseSeconds), duration(timings.planSeconds),
               duration(timings.compileSeconds), duration(timings.runSeconds));
  }
  if (arguments_.printsStats) printStats(std::exchange(loadSeconds_, 0), timings, rows);
}

Workspace::Step Session::queryIn(const Statement& statement) {
  Workspace::Step step = workspace_.begin(statement.source(), *database_);
  // An assignment stands for the relation that it would bind.
  if (step.relations) step.query = statement.source();
  if (!step.query) throw Error({.message = "these are declarations, and a query is missing"});
  step.options.format = output_.format();
  return step;
}

void Session::explain(const Statement& statement, ExplainOptions options) {
  if (isInDatalog(statement)) return explainDatalog(statement, options);
  within(statement, [&] {
    const Workspace::Step step = queryIn(statement);
    lastStatement = lastQuery = statement;
    Supervision supervision(arguments_.limits);
    noteActivity("compiling the query");
    Query query(*database_, *step.query, step.options);
    // A partial plan is kept in the output's file too, so the error waits until that is in place.
    std::exception_ptr stop;
    output_.deliver([&](const WriteOptions& writing) {
      options.colour = writing.colour;
      std::optional<std::string> text;
      try {
        const ProgressLine progress(supervision.control());
        text = query.explain(options, &supervision.control(),
                             [&](const std::string& partial) { text = partial; });
      } catch (const Error&) {
        if (!text) throw;
        stop = std::current_exception();
      }
      writing.write(*text);
    });
    if (stop) std::rethrow_exception(stop);
  });
}

void Session::why(const Statement& fact) {
  within(fact, [&] {
    Supervision supervision(arguments_.limits);
    const Proof proof =
        isDatalog(fact.text, std::nullopt)
            ? rulebook_.why(fact.source(), supervision.control())
            : trivium::why(*database_, fact.source(), workspace_.options(), &supervision.control());
    warn(fact, proof.warnings);
    if (!proof.holds()) throw Error({.message = fmt::format("`{}` does not hold", proof.fact)});
    ExplainFormat format = ExplainFormat::Text;
    for (const auto& [name, each] : explainFormatNames()) {
      if (name == output_.format()) format = each;
    }
    output_.deliver([&](const WriteOptions& writing) { proof.write(format, writing.write); });
  });
}

void Session::compile(const Statement& statement, const std::string& path) {
  if (isInDatalog(statement)) {
    throw Error({.message = "`.compile` takes no question in Datalog",
                 .help = "put the program in a file, and use `trivium compile`"});
  }
  within(statement, [&] {
    const Workspace::Step step = queryIn(statement);
    const Supervision supervision(arguments_.limits);
    noteActivity("compiling the query");
    warn(statement, compileExecutable(*step.query, step.options, database_.get(), {.path = path}));
  });
  note("wrote " + printable(path));
}

void Session::setParameter(const std::string& name, const Statement& term) {
  within(term, [&] { workspace_.setParameter(name, term.source(), database_->prefixes()); });
}

void Session::load(const std::vector<std::string>& paths, const std::optional<std::string>& graph) {
  if (std::ranges::any_of(paths, isDatalogFile)) {
    if (!graph && std::ranges::all_of(paths, isDatalogFile)) return loadDatalog(paths);
    throw Error({.message = "a Datalog program is loaded apart from RDF, and into no graph"},
                Failure::Usage);
  }
  std::vector<DataSource> sources(paths.size(), arguments_.readAs);
  for (size_t i = 0; i < paths.size(); ++i) {
    sources[i].path = paths[i] == "-" ? "./-" : paths[i];
    sources[i].graph = graph;
  }
  const uint64_t before = triples();
  readData([&](const Observer& observer) { database_->load(sources, observer); });
  note(fmt::format("added {}, {} in all", counted(triples() - before), triples()));
}

void Session::open(const std::string& store, bool writes) {
  readData([&](const Observer& /*observer*/) {
    database_ = std::make_unique<Database>(writes ? Database::openStore(store, arguments_.threads)
                                                  : Database({}, arguments_.threads, store));
  });
  storage_ = writes ? Storage::StoreWritten : Storage::StoreUnchanged;
  note(fmt::format("the data is now that of {}: {}", printable(store), describeData()));
}

void Session::readData(const std::function<void(const Observer&)>& read) {
  const Stopwatch stopwatch;
  Supervision supervision(arguments_.limits);
  noteActivity("loading the data");
  ProgressBar bar;
  const Observer shown = bar.observer();
  const auto onProgress = [&](const Progress& progress) {
    supervision.control().throwIfCancelled();
    if (shown.progress) shown.progress(progress);
  };
  const auto onWarning = [&](const Diagnostic& warning) {
    bar.erase();
    tell(warning);
  };
  read({onProgress, onWarning});
  bar.erase();
  schema_.reset();
  updates_.clear();
  loadSeconds_ += stopwatch.seconds();
  noteTime(stopwatch.seconds());
}

void Session::noteTime(double seconds) const {
  if (showsTimes) fmt::print(stderr, "time {}\n", duration(seconds));
}

std::string Session::describeData() const { return counted(triples()); }

const Schema& Session::schema() {
  Prefixes current = prefixes();
  if (!schema_ || schema_->first != current) schema_ = {current, schemaOf(*database_, current)};
  return schema_->second;
}

}  // namespace trivium::cli

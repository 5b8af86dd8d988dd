#include "tools/repl/dot_commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "support/text.h"
#include "tools/console/destination.h"
#include "tools/console/flags.h"
#include "tools/console/output_ending.h"
#include "tools/repl/call.h"
#include "tools/repl/external_editor.h"
#include "tools/repl/session.h"

namespace trivium::cli {
namespace {

using Words = std::vector<std::string>;

constexpr std::string_view kHelpOnStatements = R"(
A statement is in any of the languages, and ends with `;` or an empty line.
In Datalog, type declarations, facts and rules, and ask as in `?- path(1, x).`
Tab completes, Up and Ctrl-R go through the history, and Alt-Enter adds a line.
Ctrl-C stops a query or clears the statement, and Ctrl-D quits.
)";

void print(std::string_view text) { Destination(std::nullopt).write(text); }
void printLine(std::string_view text) { print(printable(text) + '\n'); }

template <class Items, class Name>
Words namesOf(const Items& items, const Name& name, Words words = {}) {
  for (const auto& item : items) words.emplace_back(std::invoke(name, item));
  return words;
}

Words commandNames(Session& /*session*/) { return namesOf(dotCommands(), &DotCommand::name); }
Words languageNames(Session& /*session*/) { return namesOf(dialects(), &Dialect::name, {"auto"}); }
Words lineChoices(Session& /*session*/) { return {"auto", "all"}; }
Words switchChoices(Session& /*session*/) { return {"on", "off"}; }

Words datalogChoices(Session& /*session*/) { return {"drop", "clear"}; }

Words entailmentChoices(Session& /*session*/) {
  return namesOf(entailmentNames(), [](const auto& each) { return each.first; }, {"auto"});
}

Words formatNames(Session& /*session*/) {
  return namesOf(resultFormatNames(), std::identity(), {"auto"});
}

Words stageChoices(Session& /*session*/) {
  return namesOf(stageNames(), [](const auto& stage) { return stage.first; }, {"passes"});
}

Words prefixNames(Session& session) {
  return namesOf(session.prefixes(), [](const auto& prefix) { return prefix.first + ':'; });
}

Words parameterNames(Session& session) {
  return namesOf(session.workspace().parameters(), [](const auto& each) { return each.first; });
}

/// The query that stands in the command from `argument` on, or else the last one.
Statement queryOf(const Session& session, const Call& call, size_t argument) {
  if (std::optional<Statement> query = call.from(argument)) return *query;
  if (session.lastQuery) return *session.lastQuery;
  call.refuse({call.statement().text.size(), 0}, "there has been no query yet");
}

void help(Session& /*session*/, const Call& call) {
  call.allowAtMost(1);
  const DotCommand* only = nullptr;
  if (call.size() > 0) {
    const std::string& name = call[0].text;
    only = findCommand(name.substr(name.starts_with('.') ? 1 : 0));
    if (!only) call.refuse(call[0].span, fmt::format("`{}` is not a command", name));
  }
  std::string text;
  for (const DotCommand& command : dotCommands()) {
    if (only && only != &command) continue;
    text += fmt::format("{:<26} {}\n", fmt::format(".{} {}", command.name, command.arguments),
                        command.summary);
  }
  print(only ? text : text.append(kHelpOnStatements));
}

void load(Session& session, const Call& call) {
  Words paths = {call[0].path()};
  size_t next = 1;
  for (; next < call.size() && asciiLower(call[next].text) != "into"; ++next)
    paths.push_back(call[next].path());
  if (next == call.size()) return session.load(paths, std::nullopt);

  call.allowAtMost(next + 2);
  std::string graph = call[next + 1].text;
  const Prefixes prefixes = session.prefixes();
  const size_t colon = graph.find(':');
  if (graph.starts_with('<') && graph.ends_with('>')) {
    graph = graph.substr(1, graph.size() - 2);
  } else if (colon != std::string::npos && prefixes.contains(graph.substr(0, colon))) {
    graph.replace(0, colon + 1, prefixes.at(graph.substr(0, colon)));
  }
  session.load(paths, graph);
}

void open(Session& session, const Call& call) {
  call.allowAtMost(2);
  if (call.size() > 1 && asciiLower(call[1].text) != "write")
    call.refuse(call[1].span, "only `write` may follow the store");
  session.open(call[0].path(), call.size() > 1);
}

void undo(Session& session, const Call& call) {
  call.allowAtMost(0);
  session.undo();
}

void schema(Session& session, const Call& call) {
  call.allowAtMost(1);
  const std::string wanted = call.size() > 0 ? asciiLower(call[0].text) : "";
  std::string text;
  const auto list = [&](std::string_view title, const std::vector<SchemaEntry>& entries) {
    const size_t width = entries.empty() ? 0 : std::to_string(entries.front().triples).size();
    for (const SchemaEntry& entry : entries) {
      if (asciiLower(entry.name + ' ' + entry.term).find(wanted) == std::string::npos) continue;
      text += std::exchange(title, "");
      text += fmt::format("  {:>{}}  {}\n", entry.triples, width, printable(entry.name));
    }
  };
  list("classes\n", session.schema().classes);
  list("predicates\n", session.schema().predicates);
  print(text);
  if (!text.empty()) return;
  session.note(session.triples() == 0 ? "there is no data; `.load FILE` adds some"
                                      : "no class or predicate has that in its name");
}

void datalog(Session& session, const Call& call) {
  Rulebook& rulebook = session.rulebook();
  if (call.size() > 0) return call.choice() == "drop" ? rulebook.dropLast() : rulebook.clear();
  std::ranges::for_each(rulebook.lines(), printLine);
}

/// Takes `ex: <IRI>`, and the flag's `ex:=IRI` too.
void prefix(Session& session, const Call& call) {
  if (call.size() == 0) {
    for (const auto& [name, iri] : session.prefixes())
      printLine(fmt::format("PREFIX {}: <{}>", name, iri));
    return;
  }
  const std::string rest = call.from(0)->text;
  const size_t nameEnd = std::min(rest.find_first_of(":= \t"), rest.size());
  const size_t iriStart = rest.find_first_not_of(":= \t", nameEnd);
  const std::string name = rest.substr(0, nameEnd);
  if (iriStart == std::string::npos) {
    const Prefixes known = session.prefixes();
    if (known.contains(name))
      return printLine(fmt::format("PREFIX {}: <{}>", name, known.at(name)));
    call.refuse(call[0].span, fmt::format("the prefix `{}:` is not declared", name));
  }
  std::string iri = rest.substr(iriStart);
  if (!iri.starts_with('<')) iri = '<' + iri + '>';
  if (session.workspace().declare(fmt::format("PREFIX {}: {}", name, iri))) return;
  call.refuse({call[0].span.offset, rest.size()}, "this is not a prefix and an IRI",
              "write it as in `.prefix ex: <http://example.org/>`");
}

/// Takes `name TERM`, and the flag's `name=TERM` too.
void param(Session& session, const Call& call) {
  if (call.size() == 0) {
    for (const auto& [name, term] : session.workspace().parameters())
      printLine(fmt::format("{} {}", name, term));
    return;
  }
  const Statement rest = *call.from(0);
  const size_t nameStart = rest.text.find_first_of("?$") == 0 ? 1 : 0;
  const size_t nameEnd = std::min(rest.text.find_first_of("= \t"), rest.text.size());
  const std::string name = rest.text.substr(nameStart, nameEnd - nameStart);
  const Span place{rest.before.size() - call.statement().before.size(), nameEnd};
  if (name.empty() || !std::ranges::all_of(name, isWordByte))
    call.refuse(place, "a parameter's name has letters, digits and `_` only");
  if (const size_t term = rest.text.find_first_not_of("= \t", nameEnd); term != std::string::npos)
    return session.setParameter(name, rest.from(term));
  if (!session.workspace().unsetParameter(name))
    call.refuse(place, fmt::format("the parameter `{}` has no value", name));
  session.note(fmt::format("{} has no value any more", printable(name)));
}

void lang(Session& session, const Call& call) {
  Workspace& workspace = session.workspace();
  if (call.size() == 0)
    return printLine(workspace.language() ? dialectOf("", workspace.language()).name : "auto");
  const auto chosen = std::ranges::find(dialects(), call.choice(), &Dialect::name);
  workspace.setLanguage(chosen == dialects().end() ? std::nullopt
                                                   : std::optional(chosen->language));
}

void entail(Session& session, const Call& call) {
  Names<std::optional<Entailment>> settings = {{"auto", std::nullopt}};
  std::ranges::copy(entailmentNames(), std::back_inserter(settings));
  for (const auto& [name, setting] : settings) {
    if (call.size() == 0 && setting == session.workspace().entailment()) printLine(name);
    if (call.size() > 0 && name == call.choice()) session.workspace().setEntailment(setting);
  }
}

void format(Session& session, const Call& call) {
  Output& output = session.output();
  if (call.size() == 0) return printLine(output.format().empty() ? "auto" : output.format());
  output.setFormat(call.choice() == "auto" ? "" : call.choice());
}

void lines(Session& session, const Call& call) {
  call.allowAtMost(1);
  const std::string& word = call[0].text;
  if (word == "auto") return session.output().setLines(Output::Cutting::ToScreen);
  if (word == "all") return session.output().setLines(Output::Cutting::Never);
  size_t count = 0;
  const char* end = word.data() + word.size();
  if (std::from_chars(word.data(), end, count).ptr != end || count == 0)
    call.refuse(call[0].span, fmt::format("`.lines` cannot take `{}`", word));
  session.output().setLines(count);
}

void output(Session& session, const Call& call) {
  if (const std::string name = call.size() > 0 ? call[0].text : "";
      session.rulebook().find(name.substr(0, name.find_first_of("(,")))) {
    call.refuse(call[0].span, "this is a relation, but in the REPL `.output` takes a file",
                "a question that starts with `?-` shows rows; for a file, put `./` in front");
  }
  call.allowAtMost(1);
  const bool isFile = call.size() > 0 && call[0].text != "-";
  session.output().setFile(isFile ? std::optional(call[0].path()) : std::nullopt);
  if (!isFile) return;
  if (const auto warning =
          endingWarning(call[0].path(), session.output().format(), Written::Result))
    session.tell(*warning);
}

void read(Session& session, const Call& call) {
  call.allowAtMost(1);
  session.runFile(call[0].path());
}

void edit(Session& session, const Call& call) {
  call.allowAtMost(1);
  if (!session.isInteractive())
    throw Error({.message = "`.edit` needs a terminal"}, Failure::Usage);
  if (call.size() > 0) {
    editFile(call[0].path());
    return session.runFile(call[0].path());
  }
  const std::string last = session.lastStatement ? session.lastStatement->text + '\n' : "";
  const std::string text = editText(last, dialectOf(last, session.workspace().language()).ending);
  if (session.onEdited) session.onEdited(text);
  Script script(kTypedInput, text);
  session.run(script, Supply::Ended);
}

void timer(Session& session, const Call& call) {
  session.showsTimes = call.size() == 0 ? !session.showsTimes : call.choice() == "on";
  if (call.size() == 0) session.note(session.showsTimes ? "the timer is on" : "the timer is off");
}

void explain(Session& session, const Call& call) {
  const std::optional<Statement> rest = call.from(0);
  const std::string first = rest ? rest->text.substr(0, rest->text.find_first_of(" \t")) : "";
  const Names<Stage> stages = stageNames();
  const auto stage = std::ranges::find(stages, first, [](const auto& each) { return each.first; });
  const bool namesStage = stage != stages.end();
  const ExplainOptions options{.stage = namesStage ? stage->second : Stage::Plan,
                               .showsPasses = first == "passes"};
  session.explain(queryOf(session, call, namesStage || options.showsPasses ? 1 : 0), options);
}

void analyze(Session& session, const Call& call) {
  session.explain(queryOf(session, call, 0), {.analyzes = true});
}

void compile(Session& session, const Call& call) {
  const std::string path = call[0].path();
  session.compile(queryOf(session, call, 1), path);
}

void why(Session& session, const Call& call) {
  const std::optional<Statement> fact = call.from(0);
  if (!fact) call.refuse({call.statement().text.size(), 0}, "a fact is missing");
  session.why(*fact);
}

void quit(Session& session, const Call& call) {
  call.allowAtMost(0);
  session.end();
}

constexpr DotCommand kCommands[] = {
    {"help", "[COMMAND]", "List the commands", help, commandNames},
    {.name = "load",
     .arguments = "FILE... [into GRAPH]",
     .summary = "Add RDF files or Datalog programs",
     .run = load,
     .takesFiles = true},
    {.name = "open",
     .arguments = "STORE [write]",
     .summary = "Use a store; with `write`, changes go into it",
     .run = open,
     .takesFiles = true},
    {"undo", "", "Take back the last SPARQL update", undo},
    {"schema", "[TEXT]", "List the classes and predicates, with counts", schema},
    {"datalog", "[drop|clear]", "List the Datalog so far, or forget its last part or all", datalog,
     datalogChoices},
    {"prefix", "[NAME: [IRI]]", "Declare a prefix, or list them", prefix, prefixNames},
    {"param", "[NAME [TERM]]", "Set ?NAME and $NAME, unset it, or list all", param, parameterNames},
    {"lang", "[LANGUAGE|auto]", "Choose the language, or let the text tell", lang, languageNames},
    {"entail", "[SETTING|auto]", "none, rdfs, rdfs-saturate, rdfs-reformulate or owl2-rl", entail,
     entailmentChoices},
    {"format", "[FORMAT|auto]", "table, tsv, csv, json, xml, ttl, nt, nq, rdf or dot", format,
     formatNames},
    {"lines", "N|all|auto", "Cut results to N lines, never, or to the screen", lines, lineChoices},
    {.name = "output",
     .arguments = "[FILE]",
     .summary = "Write results to a file, or again to the screen",
     .run = output,
     .takesFiles = true},
    {.name = "read",
     .arguments = "FILE",
     .summary = "Run a query file or a script",
     .run = read,
     .takesFiles = true},
    {.name = "edit",
     .arguments = "[FILE]",
     .summary = "Edit the last statement or a file, then run it",
     .run = edit,
     .takesFiles = true},
    {"timer", "[on|off]", "Show how long each query takes", timer, switchChoices},
    {.name = "explain",
     .arguments = "[STAGE] [QUERY]",
     .summary = "Show the plan of a query, by default the last",
     .run = explain,
     .choices = stageChoices,
     .takesQuery = true},
    {.name = "analyze",
     .arguments = "[QUERY]",
     .summary = "Run it, and show the plan with rows and times",
     .run = analyze,
     .takesQuery = true},
    {.name = "compile",
     .arguments = "FILE [QUERY]",
     .summary = "Make an executable of it",
     .run = compile,
     .takesFiles = true,
     .takesQuery = true},
    {.name = "why",
     .arguments = "FACT",
     .summary = "Show how rules derive a triple or a Datalog fact",
     .run = why,
     .takesQuery = true},
    {"quit", "", "Leave", quit},
};

}  // namespace

std::span<const DotCommand> dotCommands() { return kCommands; }

const DotCommand* findCommand(std::string_view name) {
  const std::string lower = asciiLower(name);
  const auto* found =
      std::ranges::find(kCommands, lower == "exit" ? "quit" : lower, &DotCommand::name);
  return found == std::end(kCommands) ? nullptr : found;
}

void runCommand(Session& session, const Statement& command) {
  const Call call(session, command);
  call.command().run(session, call);
}

}  // namespace trivium::cli

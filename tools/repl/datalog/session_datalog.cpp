// What a session does with statements in Datalog.

#include <fmt/format.h>

#include "support/control/stopwatch.h"
#include "support/text.h"
#include "tools/console/progress_line.h"
#include "tools/console/query_file.h"
#include "tools/repl/datalog/answer_table.h"
#include "tools/repl/datalog/statements.h"
#include "tools/repl/session.h"
#include "tools/repl/supervision.h"

namespace trivium::cli {
namespace {

/// With `text` where the statement stands in its script, as later messages may point there too.
Source inPlaceOf(const Statement& statement, const std::string& text) {
  return {statement.script, std::string(statement.firstLine - 1, '\n') +
                                std::string(countCodePoints(statement.before), ' ') + text};
}

/// The body of a rule, if the statement is a question.
std::optional<Source> bodyOfQuestion(const Statement& statement) {
  std::string text = statement.text;
  const bool hasSign = text.starts_with("?-"), hasMark = text.ends_with('?');
  if (!hasSign && !(hasMark && !text.starts_with('.') && text.find(":-") == std::string::npos))
    return std::nullopt;
  if (hasSign) text.replace(0, 2, "  ");
  if (text.ends_with(';') || text.ends_with(")?") || !hasSign) text.pop_back();
  return inPlaceOf(statement, text);
}

/// For `.printsize`: each relation's name, and a question for its size.
std::vector<std::pair<std::string, std::string>> sizeQuestions(const Statement& statement,
                                                               const Rulebook& rulebook) {
  std::vector<std::pair<std::string, std::string>> questions;
  DatalogScanner scanner(statement.text);
  scanner.next();
  while (true) {
    const Token name = scanner.next();
    const DatalogRelation* relation = rulebook.find(name.text);
    if (!relation) {
      throw Error({.message = "expected the name of a relation that is declared and not inline",
                   .location = statement.source().locate(
                       {name.startIn(statement.text), name.text.size()})});
    }
    const std::vector<char> blanks(relation->columns.size(), '_');
    questions.emplace_back(relation->name,
                           fmt::format("n = count : {}({})", name.text, fmt::join(blanks, ",")));
    const Token after = scanner.next();
    if (after.kind == Token::Kind::End) return questions;
    if (!after.is(",")) {
      throw Error({.message = "expected `,` or the end of the line",
                   .location = statement.source().locate(
                       {after.startIn(statement.text), after.text.size()})});
    }
  }
}

}  // namespace

bool Session::isInDatalog(const Statement& statement) const {
  return isDatalog(statement.text, workspace_.language());
}

void Session::runDatalog(const Statement& statement) {
  Supervision supervision(arguments_.limits);
  RunControl& control = supervision.control();
  if (const std::optional<Source> body = bodyOfQuestion(statement)) {
    lastQuery = statement;
    return answerDatalog(rulebook_.asking(*body), control);
  }
  if (!statement.text.starts_with(".printsize"))
    return warn(statement, rulebook_.add({{inPlaceOf(statement, statement.text), false}}, control));
  std::string sizes;
  for (const auto& [name, question] : sizeQuestions(statement, rulebook_)) {
    const DatalogModel model = rulebook_.asking({kTypedInput, question}).evaluate({}, &control);
    sizes += fmt::format("{}\t{}\n", name,
                         std::get<int64_t>(model.table(DatalogProgram::kAnswer).at(0, 0)));
  }
  output_.deliver([&](const WriteOptions& writing) { writing.write(sizes); });
}

void Session::answerDatalog(const DatalogProgram& question, RunControl& control) {
  const Stopwatch stopwatch;
  const DatalogModel model = [&] {
    const ProgressLine progress(control);
    return question.evaluate({}, &control);
  }();
  const Table table = asResult(model.table(DatalogProgram::kAnswer, &control));
  output_.deliver([&](WriteOptions writing) {
    writing.warn = [&](const Diagnostic& warning) { tell(warning); };
    writing.write = [&, write = std::move(writing.write)](std::string_view text) {
      control.throwIfCancelled();
      write(text);
    };
    table.write(writing);
  });
  loadSeconds_ += model.loadSeconds();
  noteAnswered(stopwatch.seconds(), model.timings(), table.rowCount);
}

void Session::explainDatalog(const Statement& statement, ExplainOptions options) {
  const std::optional<Source> body = bodyOfQuestion(statement);
  if (!body) throw Error({.message = "of Datalog, only a question can be explained"});
  lastStatement = lastQuery = statement;
  Supervision supervision(arguments_.limits);
  const DatalogProgram question = rulebook_.asking(*body);
  // Partial figures are kept in the output's file too, so the error waits until that is in place.
  std::exception_ptr stop;
  output_.deliver([&](const WriteOptions& writing) {
    options.colour = writing.colour;
    try {
      question.explain(options, writing.write, &supervision.control());
    } catch (const Error& error) {
      if (error.failure() != Failure::Limit && error.failure() != Failure::Interrupted) throw;
      stop = std::current_exception();
    }
  });
  if (stop) std::rethrow_exception(stop);
}

void Session::loadDatalog(const std::vector<std::string>& paths) {
  Supervision supervision(arguments_.limits);
  std::vector<Rulebook::Part> files;
  files.reserve(paths.size());
  for (const std::string& path : paths) files.push_back({readRuleFile(path), true});
  for (const Diagnostic& warning : rulebook_.add(files, supervision.control())) tell(warning);
  const size_t count = rulebook_.relations().size();
  note(fmt::format("{} relation{} in all; a question starts with `?-`", count,
                   count == 1 ? "" : "s"));
}

}  // namespace trivium::cli

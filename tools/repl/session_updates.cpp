// The updates of a Session, and taking them back.

#include <fmt/core.h>

#include <algorithm>

#include "support/control/stopwatch.h"
#include "tools/console/progress_line.h"
#include "tools/console/stats.h"
#include "tools/repl/session.h"
#include "tools/repl/supervision.h"

namespace trivium::cli {

bool Session::isUpdate(const Source& source, const QueryOptions& options) {
  const Dialect& dialect = dialectOf(source.text, options.language);
  return dialect.language == Language::Sparql &&
         std::ranges::any_of(tokensOf(source.text, dialect), [](const Token& token) {
           return token.depth == 0 && token.kind == Token::Kind::Word &&
                  WordList("ADD CLEAR COPY CREATE DELETE DROP INSERT LOAD MOVE")
                      .contains(token.text);
         });
}

void Session::update(const Statement& statement, const Source& source, QueryOptions options) {
  const Stopwatch stopwatch;
  Supervision supervision(arguments_.limits);
  noteActivity("updating the data");
  ChangeCounts counts;
  ChangeRecord record;
  std::vector<Diagnostic> warnings;
  {
    const ProgressLine progress(supervision.control());
    database_->update(
        source,
        {.query = std::move(options),
         .loadAs = arguments_.readAs,
         .observer = {.warn = [&](const Diagnostic& warning) { warnings.push_back(warning); }},
         .counts = &counts,
         .record = &record},
        &supervision.control());
  }
  updates_.push_back(std::move(record));
  warn(statement, warnings);
  noteChanged("", counts, stopwatch.seconds());
}

void Session::undo() {
  if (updates_.empty()) {
    throw Error({.message = "there is no update to undo",
                 .help = "`.undo` goes back as far as the last `.load` or `.open`"});
  }
  const Stopwatch stopwatch;
  Supervision supervision(arguments_.limits);
  noteActivity("undoing an update");
  const ChangeCounts counts =
      database_->undo(updates_.back(), {.warn = [&](const Diagnostic& warning) { tell(warning); }},
                      &supervision.control());
  updates_.pop_back();
  noteChanged("undone: ", counts, stopwatch.seconds());
}

void Session::noteChanged(std::string_view what, const ChangeCounts& counts, double seconds) {
  schema_.reset();
  note(fmt::format("{}added {} triple{} and removed {}{}", what, counts.added,
                   counts.added == 1 ? "" : "s", counts.removed,
                   storage_ == Storage::StoreUnchanged ? ", in memory only"
                   : storage_ == Storage::StoreWritten ? ", in the store"
                                                       : ""));
  noteTime(seconds);
  if (arguments_.printsStats) printStats(seconds, counts);
}

}  // namespace trivium::cli

#include "tools/repl/repl.h"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "tools/repl/editor/line_editor.h"
#include "tools/repl/session.h"
#include "tools/repl/supervision.h"

namespace trivium::cli {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// Appends what standard input has next, or nothing at Ctrl-C. False at its end.
bool readMore(std::string& text) {
  // Unlike `read`, this returns on a signal.
  pollfd input{STDIN_FILENO, POLLIN, 0};
  if (poll(&input, 1, -1) < 0) return true;
  std::array<char, 1 << 16> bytes;
  const ssize_t count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
  if (count < 0)
    throw Error({.message = fmt::format("cannot read the input: {}", strerror(errno))});
  text.append(bytes.data(), count);
  return count > 0;
}

void runPipedScript(Session& session) {
  Script script("<stdin>");
  std::string text;
  for (bool isOpen = true; isOpen && !session.hasEnded();) {
    isOpen = readMore(text);
    if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
    const size_t whole = isOpen ? text.rfind('\n') + 1 : text.size();
    script.append(std::string_view(text).substr(0, whole));
    text.erase(0, whole);
    session.run(script, isOpen ? Supply::Open : Supply::Ended);
  }
}

/// For a terminal that cannot move its cursor, and does its own editing of a line.
std::optional<std::string> readPlainly(Session& session) {
  std::string text;
  do {
    fmt::print(stderr, "{}", text.empty() ? kPrompt : kFurtherPrompt);
    const bool isOpen = readMore(text);
    if (!isOpen || wasInterrupted()) {
      fmt::print(stderr, "\n");
      return isOpen ? std::optional("") : std::nullopt;
    }
  } while (!unfinishedPart(text, session.workspace().language()).empty());
  return text;
}

void converse(Session& session, const std::function<std::optional<std::string>()>& read) {
  while (!session.hasEnded()) {
    forgetInterrupt();
    std::optional<std::string> text = read();
    if (!text) return;
    forgetInterrupt();
    Script script(kTypedInput, std::move(*text));
    session.run(script, Supply::Ended);
  }
}

std::optional<int> terminalForEditing() {
  const char* kind = std::getenv("TERM");
  if (kind && std::string_view(kind) == "dumb") return std::nullopt;
  for (const int descriptor : {STDERR_FILENO, STDOUT_FILENO}) {
    if (isatty(descriptor) != 0) return descriptor;
  }
  return std::nullopt;
}

}  // namespace

int runRepl(const Arguments& arguments) {
  if (std::ranges::count(arguments.data, "-", &DataSource::path) > 0) {
    throw Error({.message = "standard input holds the statements, and cannot hold data too",
                 .help = "give the data as a file, or use `trivium query`"},
                Failure::Usage);
  }
  Session session(arguments, isatty(STDIN_FILENO) != 0);
  if (!session.isInteractive()) {
    runPipedScript(session);
    return session.status();
  }

  catchInterrupts();
  session.note(fmt::format("Trivium " TRIVIUM_VERSION ", {}. End a query with `;`, or type .help.",
                           session.describeData()));
  if (const std::optional<int> terminal = terminalForEditing()) {
    LineEditor editor(session, *terminal);
    session.onEdited = [&](const std::string& text) { editor.adopt(text); };
    converse(session, [&] { return editor.read(); });
  } else {
    converse(session, [&] { return readPlainly(session); });
  }
  return 0;
}

}  // namespace trivium::cli

#include <fmt/format.h>

#include "tools/trivium/manuals/manuals.h"

namespace trivium::cli {
namespace {

constexpr std::string_view kPage = R"roff(.TH TRIVIUM 1 "" "Trivium {version}" "User Commands"
.nh
.ad l
.SH NAME
trivium \- compile and answer recursive queries on RDF graphs
.SH SYNOPSIS
.nf
{synopsis}\fBtrivium\fR \fB\-\-help\fR | \fB\-\-version\fR
.fi
.SH DESCRIPTION
{summary}
It takes SPARQL 1.1 with WITH RECURSIVE (.rq, .sparql), RDFPath (.rdfpath), TriAL\-QL (.trial),
SPARQAL (.sparqal), cubes (.cube) and its own IR (.tir).
Data is N\-Triples, N\-Quads, Turtle, TriG or RDF/XML, compressed or not, or a store that \fBtrivium load\fR has made.
.PP
Results go to standard output, and all else to standard error.
Colour and progress appear on a terminal only.
.SH COMMANDS
{commands}.SH EXIT STATUS
.TP
0
Success.
.TP
1
An error in the query, the data or the store, or a failed write.
.TP
2
Wrong usage.
.TP
3
A limit of time, memory, size or nesting was reached.
.TP
70
A fault in Trivium.
.TP
130
Interrupted.
.SH ENVIRONMENT
.TP
.B NO_COLOR
If not empty, turns colour off.
.TP
.B PATH
Where \fBtrivium compile\fR looks for a linker.
.TP
.BR VISUAL ", " EDITOR ", " XDG_STATE_HOME
The editor of the REPL, and where it keeps its history.
.TP
.B TRIVIUM_PYTHON
The Python that drives Spark.
.SH SEE ALSO
The pages in share/doc/trivium of the installation.
)roff";

/// Leaves what a shell would read as plain ASCII, so that it can be copied from the page.
std::string escaped(std::string_view text) {
  std::string result = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    switch (c) {
      case '-': result += "\\-"; break;
      case '\'': result += "\\(aq"; break;
      case '`': result += "\\(ga"; break;
      case '\\': result += "\\e"; break;
      default: result += c;
    }
  }
  return result;
}

std::string entryFor(const Flag& flag) {
  const std::string names = escaped(fmt::format("{}", fmt::join(flag.names, ", ")));
  const std::string value = escaped(flag.placeholder());
  return fmt::format(".TP\n\\f{}{}\\fR{}\n{}{}.\n", flag.isOperand() ? 'I' : 'B', names,
                     value.empty() ? "" : fmt::format(" \\fI{}\\fR", value), escaped(flag.summary),
                     flag.occurs == Flag::Occurs::Repeatedly ? " (repeats)" : "");
}

std::string synopsisOf(const Usage& command) {
  std::string line = fmt::format("\\fBtrivium {}\\fR", command.name);
  bool hasOptions = false;
  for (const Flag& flag : command.flags) {
    hasOptions |= !flag.isOperand();
    if (!flag.isOperand()) continue;
    const std::string name = fmt::format("\\fI{}\\fR", flag.names.front());
    line += flag.occurs == Flag::Occurs::Once ? " " + name : fmt::format(" [{}]", name);
    if (flag.occurs == Flag::Occurs::Repeatedly) line += "...";
  }
  return line + (hasOptions ? " [\\fIFLAG\\fR]...\n" : "\n");
}

std::string sectionFor(const Usage& command) {
  std::string text = fmt::format(".SS trivium {}\n{}.\n", command.name, escaped(command.summary));
  if (!command.epilogue.empty()) text += escaped(command.epilogue) + "\n";
  text += ".PP\n.RS 4\n.EX\n";
  for (const std::string& example : command.examples) text += escaped(example) + "\n";
  text += ".EE\n.RE\n";
  for (const Flag& flag : command.flags) text += entryFor(flag);
  return text;
}

}  // namespace

std::string manualPage(const Usage& program) {
  std::string synopsis;
  std::string commands;
  for (const Usage& command : program.commands) {
    synopsis += synopsisOf(command);
    commands += sectionFor(command);
  }
  return fmt::format(kPage, fmt::arg("version", TRIVIUM_VERSION), fmt::arg("synopsis", synopsis),
                     fmt::arg("summary", escaped(program.summary)), fmt::arg("commands", commands));
}

}  // namespace trivium::cli

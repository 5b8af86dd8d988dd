#include <fmt/format.h>

#include "tools/trivium/manuals/manuals.h"

namespace trivium::cli {
namespace {

constexpr std::string_view kZshScript = R"sh(#compdef {program}
# Completion for zsh, from `{program} generate zsh`.

_{program}() {{
  local state line context state_descr
  local -A opt_args
  local -a commands=({summaries}
  )
  _arguments '(- *)--help[Show the commands]' '(- *)--version[Show the version]' \
    '1:command:->command' '*::argument:->argument' && return
  case $state:$words[1] in
    command:*) _describe command commands ;;
{commands}  esac
}}

# The file may be on $fpath, or be sourced.
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _{program} "$@"; else compdef _{program} {program}; fi
)sh";

/// For a part of a specification of `_arguments`, in single quotes.
std::string zshEscaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (std::string_view("[]:\\$`").find(c) != std::string_view::npos) result += '\\';
    result += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return result;
}

std::string valueOf(const Flag& flag) {
  const std::string action = flag.namesFile()     ? "_files"
                             : flag.namesFolder() ? "_files -/"
                             : flag.choices.empty()
                                 ? " "
                                 : fmt::format("({})", fmt::join(flag.choices, " "));
  const std::string& label = flag.isOperand() ? flag.summary : flag.value;
  return fmt::format(":{}:{}", label.empty() ? "value" : zshEscaped(label), action);
}

std::string zshCaseFor(const Usage& command) {
  Words specifications = {"--help[Show the flags and an example]"};
  for (const Flag& flag : command.flags) {
    const std::string repeats = flag.occurs == Flag::Occurs::Repeatedly ? "*" : "";
    if (flag.isOperand()) {
      specifications.push_back(repeats + valueOf(flag));
      continue;
    }
    for (const std::string& name : flag.names) {
      const bool takesEquals = flag.takesValue() && name.starts_with("--");
      specifications.push_back(fmt::format("{}{}{}[{}]{}", repeats, name, takesEquals ? "=" : "",
                                           zshEscaped(flag.summary),
                                           flag.takesValue() ? valueOf(flag) : ""));
    }
  }
  return fmt::format("    argument:{})\n      _arguments \\\n        '{}'\n      ;;\n",
                     command.name, fmt::join(specifications, "' \\\n        '"));
}

}  // namespace

std::string zshCompletion(const Usage& program) {
  std::string summaries;
  std::string commands;
  for (const Usage& command : program.commands) {
    summaries += fmt::format("\n    '{}:{}'", command.name, zshEscaped(command.summary));
    commands += zshCaseFor(command);
  }
  return fmt::format(kZshScript, fmt::arg("program", program.name),
                     fmt::arg("summaries", summaries), fmt::arg("commands", commands));
}

}  // namespace trivium::cli

#include <fmt/format.h>

#include "tools/trivium/manuals/manuals.h"

namespace trivium::cli {
namespace {

constexpr std::string_view kScript = R"sh(# Completion for bash, from `{program} generate bash`.

_{program}() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} flag=${{COMP_WORDS[COMP_CWORD-1]}} flags offer
  # Bash makes three words of --flag=value.
  if [[ $word == = ]]; then
    word=
  elif [[ $flag == = ]]; then
    flag=${{COMP_WORDS[COMP_CWORD-2]}}
  fi

  if ((COMP_CWORD == 1)); then
    flags='--help --version' offer=(-W '{names}')
  else
    case ${{COMP_WORDS[1]}} in
{commands}      *) return ;;
    esac
  fi

  if [[ $word == -* ]]; then offer=(-W "$flags"); fi
  if [[ ${{offer[0]}} != -W ]]; then compopt -o filenames; fi
  mapfile -t COMPREPLY < <(compgen "${{offer[@]}}" -- "$word")
}}

complete -F _{program} {program}
)sh";

/// As arguments for `compgen`.
std::string offerFor(const Flag& flag) {
  if (flag.namesFile()) return "-f";
  if (flag.namesFolder()) return "-d";
  return fmt::format("-W '{}'", fmt::join(flag.choices, " "));
}

std::string caseFor(const Usage& command) {
  Words flags = {"--help"};
  std::string values;
  // Files include folders, so a command's last operand offers what all of them may be.
  std::string operands = "-W ''";
  for (const Flag& flag : command.flags) {
    if (flag.isOperand()) {
      operands = offerFor(flag);
      if (!flag.choices.empty())
        values += fmt::format("          {}) offer=({}) ;;\n", command.name, operands);
      continue;
    }
    flags.insert(flags.end(), flag.names.begin(), flag.names.end());
    if (!flag.takesValue()) continue;
    values +=
        fmt::format("          {}) offer=({}) ;;\n", fmt::join(flag.names, " | "), offerFor(flag));
  }
  return fmt::format(
      "      {})\n        flags='{}'\n        case $flag in\n{}          *) offer=({}) ;;\n"
      "        esac\n        ;;\n",
      command.name, fmt::join(flags, " "), values, operands);
}

}  // namespace

std::string bashCompletion(const Usage& program) {
  Words names;
  std::string commands;
  for (const Usage& command : program.commands) {
    names.push_back(command.name);
    commands += caseFor(command);
  }
  return fmt::format(kScript, fmt::arg("program", program.name),
                     fmt::arg("names", fmt::join(names, " ")), fmt::arg("commands", commands));
}

}  // namespace trivium::cli

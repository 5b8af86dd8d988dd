// The one file that sees CLI11, which is slow to compile.

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "tools/console/usage.h"

namespace trivium::cli {
namespace {

void add(CLI::App& app, const Flag& flag) {
  const std::string names = fmt::format("{}", fmt::join(flag.names, ","));
  if (!flag.takesValue()) {
    app.add_flag_callback(names, [&flag] { flag.take(""); }, flag.summary);
    return;
  }
  const auto takeEach = [&flag](const CLI::results_t& words) {
    std::ranges::for_each(words, flag.take);
    return true;
  };
  const bool repeats = flag.occurs == Flag::Occurs::Repeatedly;
  CLI::Option* option =
      app.add_option(names, takeEach, flag.summary + (repeats ? " (repeats)" : ""));
  option->type_name(flag.placeholder())->required(flag.occurs == Flag::Occurs::Once);
  if (!flag.choices.empty()) option->take_last();
  if (repeats) option->take_all();
  if (repeats && flag.isOperand()) option->expected(-1)->allow_extra_args();
}

void describe(CLI::App& app, const Usage& usage) {
  for (const Flag& flag : usage.flags) add(app, flag);
  for (const Usage& command : usage.commands)
    describe(*app.add_subcommand(command.name, command.summary), command);
  app.footer(fmt::format("Example{}:\n  {}{}{}", usage.examples.size() == 1 ? "" : "s",
                         fmt::join(usage.examples, "\n  "), usage.epilogue.empty() ? "" : "\n\n",
                         usage.epilogue));
}

/// `invocation` is the program's name, and the command's if there is one.
[[noreturn]] void refuseLeftover(const std::string& word, const Usage& usage,
                                 const std::string& invocation, const std::string& seeHelp,
                                 const std::string& strayPath) {
  Words known;
  if (!usage.commands.empty()) {
    for (const Usage& command : usage.commands) known.push_back(command.name);
    refuse(fmt::format("`{}` is not a command", word), helpFor(word, known, seeHelp));
  }
  if (!word.starts_with('-')) {
    refuse(fmt::format("`{}` is one {} too many", word, usage.has("QUERY") ? "query" : "argument"),
           usage.has("-d") ? adviceForData(strayPath) : seeHelp);
  }
  for (const Flag& flag : usage.flags) {
    if (flag.names.back().starts_with("--")) known.push_back(flag.names.back());
  }
  const std::string flag = word.substr(0, word.find('='));
  refuse(fmt::format("`{}` has no flag `{}`", invocation, flag), helpFor(flag, known, seeHelp));
}

}  // namespace

const Usage* parseWords(const Usage& program, const std::string& version, int count, char** words) {
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", version);
  app.allow_extras();
  app.require_subcommand(0, 1);
  describe(app, program);

  std::optional<std::string> problem;
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return nullptr;
  } catch (const CLI::ParseError& error) {
    problem = error.what();
  }
  const Usage* chosen = &program;
  std::string invocation = program.name;
  for (const Usage& command : program.commands) {
    if (!app.got_subcommand(command.name)) continue;
    chosen = &command;
    invocation += " " + command.name;
  }
  const std::string seeHelp = fmt::format("see `{} --help`", invocation);
  if (problem) refuse(*problem, seeHelp);
  Words left = app.remaining(true);
  // CLI11 obeys the mark that ends the flags, but also lists it.
  std::erase(left, "--");
  if (left.empty()) return chosen;
  // In `query STORE FILE` it is the query that is left over.
  std::string strayPath = left.front();
  if (chosen->has("QUERY")) {
    const CLI::results_t& query = app.get_subcommand(chosen->name)->get_option("QUERY")->results();
    std::error_code ignored;
    if (!query.empty() && std::filesystem::is_directory(query.front(), ignored))
      strayPath = query.front();
  }
  refuseLeftover(left.front(), *chosen, invocation, seeHelp, strayPath);
}

}  // namespace trivium::cli

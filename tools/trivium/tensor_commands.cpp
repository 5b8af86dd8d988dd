#include "tools/trivium/tensor_commands.h"

#include <fmt/format.h>
#include <unistd.h>

#include <sstream>

#include "support/text.h"
#include "tools/console/console.h"
#include "tools/console/flags.h"
#include "tools/console/job.h"
#include "tools/console/progress_line.h"
#include "tools/console/quantities.h"

namespace trivium::cli {
namespace {

Words namesIn(const std::string& list) {
  Words names;
  std::istringstream parts(list);
  for (std::string name; parts >> std::ws && std::getline(parts, name, ',');) names.push_back(name);
  return names;
}

void refuseIf(bool isGiven, std::string_view flag, std::string_view action) {
  if (isGiven) refuse(fmt::format("`trivium tensor {}` has no flag `{}`", action, flag));
}

void runExport(const Arguments& arguments, const std::optional<Source>& query) {
  refuseIf(!arguments.marginal.kept.empty(), "--keep", "export");
  refuseIf(!arguments.marginal.fixed.empty(), "--fix", "export");
  if (!arguments.outputFile) refuse("the tensor needs a folder", "give it with `-o DIR`");
  QueryOptions options = arguments.options;
  // The folder's ending says nothing about the form of the result.
  if (formatOfFile(*arguments.outputFile) == options.format) options.format.clear();
  const std::unique_ptr<Database> database = openData(arguments);
  const TensorSummary summary = [&] {
    RunControl control;
    const ProgressLine progress(control);
    return exportTensor(*database, query, options, arguments.tensor, *arguments.outputFile,
                        &control);
  }();
  std::ranges::for_each(summary.warnings, report);
  if (!terminalWidth(STDERR_FILENO)) return;
  fmt::print(stderr, "wrote {} entries of shape {} to `{}`, and skipped {} rows\n", summary.entries,
             fmt::join(summary.shape, " x "), printable(*arguments.outputFile),
             summary.skippedRows);
}

void runMarginal(const Arguments& arguments, const std::optional<Source>& source) {
  refuseIf(arguments.tensor.entitiesOnly, "--entities-only", "marginal");
  refuseIf(!arguments.tensor.shared.empty(), "--share", "marginal");
  refuseIf(arguments.tensor.blocks.has_value(), "--blocks", "marginal");
  Marginal marginal = arguments.marginal;
  marginal.value = arguments.tensor.value;
  Job job(arguments);
  Query query = marginalOf(job.database(), source, arguments.options, marginal);
  std::ranges::for_each(query.warnings(), report);
  job.answer(query);
}

}  // namespace

Flags tensorFlags(Arguments& arguments) {
  TensorOptions& tensor = arguments.tensor;
  Marginal& marginal = arguments.marginal;
  Flag action = choiceFlag("ACTION", arguments.tensorAction,
                           {{"export", TensorAction::Export}, {"marginal", TensorAction::Marginal}},
                           "export or marginal");
  action.occurs = Flag::Occurs::Once;
  const auto fix = [&marginal](const std::string& word) {
    const auto [axis, term] = splitAt(word.find('='), word, "--fix", "p=:knows");
    if (!marginal.fixed.emplace(parameterNameIn(axis), term).second)
      refuse(fmt::format("the axis `{}` is fixed twice", axis));
  };
  return {
      action,
      {{"--value"}, "VAR", "Make this numeric column the entry, and sum it", storeIn(tensor.value)},
      switchFlag("--entities-only", tensor.entitiesOnly,
                 "For export: leave out triples with a literal object"),
      {{"--share"},
       "VAR,VAR",
       "For export: give these axes one dictionary",
       [&tensor](const std::string& list) { tensor.shared.push_back(namesIn(list)); },
       Flag::Occurs::Repeatedly},
      {{"--blocks"},
       "K",
       "For export: cut the first axis into K ranges",
       [&tensor](const std::string& word) {
         tensor.blocks = parseCount("--blocks", word, 1, UINT32_MAX);
       }},
      {{"--keep"},
       "AXIS,AXIS",
       "For marginal: the axes of the result",
       [&marginal](const std::string& list) { marginal.kept = namesIn(list); }},
      {{"--fix"},
       "AXIS=TERM",
       "For marginal: take the slice at this term",
       fix,
       Flag::Occurs::Repeatedly}};
}

void runTensor(const Arguments& arguments, const std::optional<Source>& query) {
  if (arguments.tensorAction == TensorAction::Export) return runExport(arguments, query);
  runMarginal(arguments, query);
}

}  // namespace trivium::cli

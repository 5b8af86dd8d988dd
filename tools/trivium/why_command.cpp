#include "tools/trivium/why_command.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/job.h"
#include "tools/console/query_file.h"
#include "tools/console/usage.h"
#include "trivium/proof.h"
#include "trivium/warm_up.h"

namespace trivium::cli {
namespace {

Proof proofInProgram(const Arguments& arguments, const Source& fact) {
  const std::string& path = *arguments.queryFile;
  if (path.ends_with(".srl"))
    refuse(fmt::format("`{}` is not a Datalog program", path), "give SPARQL rules with `--rules`");
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored) || formatOfFile(path))
    refuse(fmt::format("`{}` is not a Datalog program", path), adviceForData(path));
  if (!arguments.data.empty() || arguments.store)
    refuse("a Datalog program names its own data", "use `.input` with `IO=rdf`");
  if (!arguments.options.rules.empty() || arguments.options.entailment)
    refuse("`--rules` and `--entail` do not apply to a Datalog program");
  DatalogOptions options = arguments.datalog;
  options.threads = arguments.threads;
  return DatalogProgram(readQueryFile(path), options, arguments.options).why(fact);
}

Proof proofInGraph(const Arguments& arguments, const Source& triple) {
  const DatalogOptions& given = arguments.datalog;
  if (given.factFolder || !given.includeFolders.empty() || !given.macros.empty())
    refuse("a flag for Datalog is given, but no program", "use `trivium why PROGRAM.dl -e FACT`");
  return why(*openData(arguments), triple, arguments.options);
}

}  // namespace

void runWhy(const Arguments& arguments) {
  const WarmUp warmUp(arguments.threads);
  const Source fact{"<fact>", *arguments.queryText};
  const Proof proof =
      arguments.queryFile ? proofInProgram(arguments, fact) : proofInGraph(arguments, fact);
  std::ranges::for_each(proof.warnings, report);
  const Destination out(std::nullopt);
  if (proof.holds() || arguments.explain.format != ExplainFormat::Text)
    proof.write(arguments.explain.format, [&](std::string_view text) { out.write(text); });
  if (!proof.holds()) throw Error({.message = fmt::format("`{}` does not hold", proof.fact)});
}

}  // namespace trivium::cli

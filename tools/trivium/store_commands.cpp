#include "tools/trivium/store_commands.h"

#include <fmt/core.h>

#include <cstdio>
#include <filesystem>

#include "support/control/stopwatch.h"
#include "support/text.h"
#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/progress_bar.h"
#include "tools/console/stats.h"
#include "trivium/store.h"

namespace trivium::cli {
namespace {

DumpFormat dumpFormatFor(const Arguments& arguments) {
  std::string word = arguments.options.format;
  if (word.empty() && arguments.outputFile) {
    word = endingOf(*arguments.outputFile);
  }
  if (word == "trig") return DumpFormat::TriG;
  if (word == "jsonld") return DumpFormat::JsonLd;
  if (word == "ttl") return DumpFormat::Turtle;
  return word == "nt" ? DumpFormat::NTriples : DumpFormat::NQuads;
}

/// Nothing if the store is to go on as it has.
std::optional<Inference> inferenceFor(const Arguments& arguments) {
  const QueryOptions& options = arguments.options;
  if (!options.entailment && options.rules.empty() && !arguments.dropsRules) return std::nullopt;
  return Inference{options.entailment, options.rules, options.prefixes};
}

std::string textOfRules(const Inference& kept) {
  std::string text;
  for (const RuleText& each : kept.rules) {
    if (kept.rules.size() > 1) text += fmt::format("# {}\n", printable(each.source.name));
    text += each.source.text;
    if (!text.ends_with('\n')) text += '\n';
  }
  return text;
}

std::string inTriples(uint64_t count) {
  return fmt::format("{} triple{}", count, count == 1 ? "" : "s");
}

/// The change has happened by now, so a standard error that takes nothing is no failure.
void tellChange(const Arguments& arguments, const std::string& summary, const ChangeCounts& counts,
                const Stopwatch& stopwatch) {
  if (!arguments.isQuiet)
    std::fputs(fmt::format("{} in {:.1f} s\n", summary, stopwatch.seconds()).c_str(), stderr);
  if (arguments.printsStats) printStats(stopwatch.seconds(), counts);
}

}  // namespace

Flags changeReportFlags(Arguments& arguments) {
  return {switchFlag("--quiet", arguments.isQuiet, "Do not say how many triples have changed"),
          switchFlag("--stats", arguments.printsStats,
                     "Print those counts, time and memory as JSON on standard error")};
}

void runLoad(const Arguments& arguments) {
  noteActivity("loading the data");
  const Stopwatch stopwatch;
  ProgressBar bar;
  ChangeCounts counts;
  const uint64_t statements = loadStore(*arguments.store, arguments.data,
                                        {.threads = arguments.threads,
                                         .observer = bar.observer(),
                                         .counts = &counts,
                                         .keeps = inferenceFor(arguments)});
  bar.erase();
  std::string summary = "added " + inTriples(counts.added);
  if (statements != counts.added) summary += fmt::format(" of the {} read", statements);
  tellChange(arguments, summary, counts, stopwatch);
}

void runUpdate(const Arguments& arguments, const Source& update) {
  noteActivity("updating the store");
  const Stopwatch stopwatch;
  ProgressBar bar;
  ChangeCounts counts;
  updateStore(*arguments.store, update, arguments.options, arguments.readAs,
              {.threads = arguments.threads, .observer = bar.observer(), .counts = &counts});
  bar.erase();
  tellChange(arguments,
             fmt::format("added {} and removed {}", inTriples(counts.added), counts.removed),
             counts, stopwatch);
}

void runDump(const Arguments& arguments) {
  noteActivity("dumping the store");
  Destination destination(arguments.outputFile);
  dumpStore(*arguments.store, dumpFormatFor(arguments),
            [&](std::string_view text) { destination.write(text); },
            {arguments.threads, {.warn = report}});
  destination.commit();
}

void runInfo(const Arguments& arguments) {
  noteActivity("reading the store");
  const StoreSummary summary = summarizeStore(
      *arguments.store, arguments.verifies ? Checksums::All : Checksums::OfWhatIsRead,
      {arguments.threads});
  if (arguments.listsRules) return Destination(std::nullopt).write(textOfRules(summary.kept));
  std::string text;
  const auto addLine = [&](std::string_view name, const auto& value) {
    text += fmt::format("{:<21} {}\n", name, value);
  };
  addLine("format version", summary.version);
  addLine("triples", summary.triples);
  addLine("in the default graph", summary.triplesInDefaultGraph);
  if (summary.kept.entailment)
    addLine("entailment",
            summary.kept.entailment == Entailment::Rdfs ? "rdfs, saturated" : "owl2-rl, saturated");
  for (const RuleText& each : summary.kept.rules) addLine("rules", printable(each.source.name));
  if (summary.entailedTriples) addLine("entailed triples", *summary.entailedTriples);
  addLine("named graphs", summary.namedGraphs);
  addLine("predicates", summary.predicates);
  addLine("terms", summary.terms);
  addLine("prefixes", summary.prefixes);
  addLine("segments", summary.segments);
  addLine("bytes", summary.bytes);
  if (summary.triples > 0) {
    addLine("bytes per triple",
            fmt::format("{:.1f}", static_cast<double>(summary.bytes) / summary.triples));
  }
  if (arguments.verifies) addLine("checksums", "all correct");
  Destination(std::nullopt).write(text);
}

}  // namespace trivium::cli

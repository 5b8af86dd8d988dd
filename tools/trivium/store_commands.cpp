#include "tools/trivium/store_commands.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>

#include "support/control/stopwatch.h"
#include "support/text.h"
#include "tools/console/console.h"
#include "tools/console/destination.h"
#include "tools/console/progress_bar.h"
#include "trivium/store.h"

namespace trivium::cli {
namespace {

DumpFormat dumpFormatFor(const Arguments& arguments) {
  std::string word = arguments.options.format;
  if (word.empty() && arguments.outputFile) {
    word = endingOf(*arguments.outputFile);
  }
  if (word == "trig") return DumpFormat::TriG;
  if (word == "ttl") return DumpFormat::Turtle;
  return word == "nt" ? DumpFormat::NTriples : DumpFormat::NQuads;
}

}  // namespace

void runLoad(const Arguments& arguments) {
  noteActivity("loading the data");
  const Stopwatch stopwatch;
  ProgressBar bar;
  const uint64_t statements =
      loadStore(*arguments.store, arguments.data,
                {arguments.threads, bar.observer(), arguments.options.entailment.has_value()});
  bar.erase();
  if (!terminalWidth(STDERR_FILENO)) return;
  const std::string summary =
      fmt::format("loaded {} triple{} into `{}` in {:.1f} s\n", roughly(statements),
                  statements == 1 ? "" : "s", printable(*arguments.store), stopwatch.seconds());
  std::fputs(summary.c_str(), stderr);
}

void runUpdate(const Arguments& arguments, const Source& update) {
  noteActivity("updating the store");
  ProgressBar bar;
  updateStore(*arguments.store, update, arguments.options, arguments.readAs,
              {arguments.threads, bar.observer()});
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
  std::string text;
  const auto addLine = [&](std::string_view name, const auto& value) {
    text += fmt::format("{:<21} {}\n", name, value);
  };
  addLine("format version", summary.version);
  addLine("triples", summary.triples);
  addLine("in the default graph", summary.triplesInDefaultGraph);
  if (summary.entailedTriples) {
    addLine("entailment", "rdfs, saturated");
    addLine("entailed triples", *summary.entailedTriples);
  }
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

#include "driver/results/result_writer.h"

#include <fmt/format.h>

namespace trivium {
namespace {

rt::Format formatFor(ResultForm form, const WriteOptions& options) {
  if (options.format.empty()) {
    if (form == ResultForm::Triples)
      return options.terminalWidth ? rt::Format::Turtle : rt::Format::NTriples;
    return options.terminalWidth ? rt::Format::Table : rt::Format::Tsv;
  }
  if (const auto format = rt::formatNamed(options.format)) return *format;
  throw Error({.message = fmt::format("`{}` is not a result format", options.format),
               .help = "use table, tsv, csv, json, xml, ttl, nt, nq, rdf or dot"},
              Failure::Usage);
}

}  // namespace

std::unique_ptr<rt::ResultSink> writerFor(ResultForm form, const Prefixes& prefixes,
                                          const WriteOptions& options) {
  return rt::makeWriter({.format = formatFor(form, options),
                         .form = form,
                         .prefixes = prefixes,
                         .width = options.terminalWidth.value_or(0),
                         .mostLines = options.mostLines,
                         .colour = options.colour,
                         .write = options.write,
                         .warn = options.warn});
}

}  // namespace trivium

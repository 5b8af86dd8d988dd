#include "frontend/common/reading.h"

#include "ir/terms.h"
#include "support/text.h"

namespace trivium::frontend {
namespace {

Source decoded(Source source) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (source.text.starts_with(kByteOrderMark)) source.text.erase(0, kByteOrderMark.size());
  if (const auto offset = findMalformedUtf8(source.text)) {
    const bool isUtf16 = source.text.starts_with("\xFF\xFE") || source.text.starts_with("\xFE\xFF");
    Reporter(source).fail({*offset, 1},
                          isUtf16 ? "the query is in UTF-16, not UTF-8" : "malformed UTF-8",
                          "save the query in the encoding UTF-8");
  }
  return source;
}

}  // namespace

Reading::Reading(const Source& written, const Options& options, Names::Parameters parameters)
    : isPostponed(options.postponement.has_value()),
      source(decoded(written)),
      reporter(source),
      names(reporter, options, parameters) {}

Lowered Reading::finish(ir::Query query) {
  names.warnOfUnusedParameters();
  Lowered lowered{std::move(query), names.prefixes(), reporter.warnings()};
  lowered.mentions = std::move(mentions);
  lowered.patterns = std::move(patterns);
  lowered.source = source;
  if (!isPostponed) return lowered;
  lowered.open = names.openNames();
  // Lowering brings in IRIs of its own, such as rdf:type.
  for (const Term& term : ir::termsOf(lowered.query.plan)) {
    if (term.view().isIri() && !names.isOpen(term)) lowered.open.iris.insert(term);
  }
  return lowered;
}

}  // namespace trivium::frontend

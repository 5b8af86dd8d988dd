#include "runtime/write/triple_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "support/iri.h"

namespace trivium::rt {

bool hasRelativeIri(TermView term) {
  if (!term.text().ends_with('>')) return false;
  if (term.isTriple()) return std::ranges::any_of(term.parts(), hasRelativeIri);
  return !isAbsoluteIri(term.isIri() ? term.escapedContent() : term.datatype());
}

void TripleWriter::appendRow(Lane& lane, const Row& row) {
  const TermView subject(row.texts[0]);
  const TermView predicate(row.texts[1]);
  const TermView object(row.texts[2]);
  if (subject.text().empty() || predicate.text().empty() || object.text().empty()) return;
  if (!subject.isNode() || !predicate.isIri()) {
    ++leftOut_;
    return;
  }
  const bool hasGraph = options().format == Format::NQuads && lane.cells.size() > 3;
  const std::string_view graph = hasGraph ? row.texts[3] : "";
  if (std::ranges::any_of(std::array{subject, predicate, object, TermView(graph)}, hasRelativeIri))
    wroteRelativeIri_ = true;
  appendStatement(lane, {subject, predicate, object, graph});
}

void TripleWriter::finish() {
  StreamingWriter::finish();
  if (wroteRelativeIri_) warn(std::string(kRelativeIriWarning));
  if (leftOut_ == 0) return;
  warn(fmt::format(
      "left out {} triple{} that RDF forbids (a literal subject, or a predicate that is no IRI)",
      leftOut_.load(), leftOut_ == 1 ? "" : "s"));
}

}  // namespace trivium::rt

#include "ir/triple_terms.h"

#include "ir/build.h"
#include "support/vocabulary.h"

namespace trivium::ir {

Plan withPartsOf(Plan rows, const Var& triple, const std::array<Var, 3>& parts) {
  for (size_t at = 0; at < parts.size(); ++at)
    rows = filter(extend(rows, parts[at], call(kPartFunctions[at], {column(triple)})),
                  isBound(parts[at]));
  return rows;
}

Plan scanOfParts(const Var& triple, size_t position, Operand part) {
  return Plan(Scan{triple, Term::fromText(std::string(kPartTexts[position])), std::move(part),
                   Term::fromText(std::string(kPartsGraphText))});
}

bool readsTripleTerms(const Scan& scan) {
  const Term* graph = scan.graph ? std::get_if<Term>(&*scan.graph) : nullptr;
  return graph && graph->text() == kPartsGraphText;
}

}  // namespace trivium::ir

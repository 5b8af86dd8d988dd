#include "driver/sample_statistics.h"

#include "ir/terms.h"

namespace trivium {

ir::ScanStatistics SampleStatistics::estimate(const ir::Scan& scan) const {
  const auto likely = [&](const Term& term) { return substituted(term, likelyTerms_); };
  ir::Scan wanted = *ir::mapTerms(ir::Plan(scan), likely).getIf<ir::Scan>();
  ir::ScanStatistics found = sample_.estimate(wanted);
  // Constants give way to typical ones, the least telling first.
  for (ir::Operand* operand : {wanted.graph ? &*wanted.graph : nullptr, &wanted.subject,
                               &wanted.object, &wanted.predicate}) {
    if (found.rows > 0 || !operand || !std::holds_alternative<Term>(*operand)) continue;
    *operand = parameterNamed("typical");
    found = sample_.estimate(wanted);
  }
  return found.rows > 0 ? found : ir::UnknownData().estimate(scan);
}

}  // namespace trivium

#include "driver/reuse/change_query.h"

#include <cmath>

#include "driver/compile/sample_statistics.h"
#include "driver/query/planning.h"
#include "ir/changed.h"
#include "plan/plan.h"

namespace trivium {
namespace {

/// Like the data in its sizes, but certain of nothing.
class StatisticsOfChange final : public ir::Statistics {
 public:
  explicit StatisticsOfChange(const rt::Dataset& data) : data_(data), like_(data, {}, {}) {}

  ir::ScanStatistics estimate(const ir::Scan& scan) const override {
    ir::ScanStatistics counts = like_.estimate(scan);
    // An open predicate may be one whose objects are hubs, as classes are.
    const auto* predicate = std::get_if<Term>(&scan.predicate);
    if (!predicate || isParameter(*predicate)) counts.distinct[2] = std::sqrt(counts.distinct[2]);
    return counts;
  }
  bool isCertainlyEmpty(const ir::Scan& /*scan*/) const override { return false; }
  double partitionsAskedInVain() const override { return rt::piecesAskedInVain(data_.layers()); }
  std::optional<ir::RelationStatistics> ofRelation(const ir::RelationName& name) const override {
    if (!name.starts_with(ir::kChanged)) return DataStatistics(data_).ofRelation(name);
    constexpr double kFewRows = 2;
    const size_t width = data_.relations().byName.at(name).distinctTerms().size();
    return ir::RelationStatistics{kFewRows, std::vector(width, kFewRows)};
  }

 private:
  const rt::Dataset& data_;
  SampleStatistics like_;
};

}  // namespace

codegen::CompiledProgram& ChangeQuery::codeFor(const std::function<ir::Query()>& query,
                                               const rt::Dataset& data, codegen::Jit& jit,
                                               uint64_t change) {
  if (code_ && checkedFor_ == change) return *code_;
  const StatisticsOfChange statistics(data);
  if (!code_ || !assumptions_.holdFor(statistics)) {
    Assumptions made;
    const NotingStatistics noting(statistics, made);
    // A multiway join would sort or merge its inputs whole.
    const plan::Options options{.joins = JoinMethod::Pairwise, .expectsLittleWork = true};
    code_ = jit.compile(plan::makeProgram(optimized(query(), noting, {}), noting, options),
                        JitTier::Auto);
    assumptions_ = std::move(made);
  }
  checkedFor_ = change;
  return *code_;
}

}  // namespace trivium

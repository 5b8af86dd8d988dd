#pragma once

#include <set>

#include "driver/query/data_statistics.h"
#include "support/parameter.h"

namespace trivium {

/// For a plan that will run on other data than the sample: it proves nothing, and what the sample
/// lacks is taken to be like what it has.
class SampleStatistics final : public ir::Statistics {
 public:
  /// `likelyTerms` are the sample's terms for the query's placeholders. The plan must run only on
  /// data that has no triple in the `emptyGraphs`.
  SampleStatistics(const rt::Dataset& sample, Substitution likelyTerms, std::set<Term> emptyGraphs)
      : sample_(sample),
        likelyTerms_(std::move(likelyTerms)),
        emptyGraphs_(std::move(emptyGraphs)) {}

  ir::ScanStatistics estimate(const ir::Scan& scan) const override;
  bool isCertainlyEmpty(const ir::Scan& scan) const override;
  std::unique_ptr<ir::Links> linksOf(const ir::Scan& scan) const override {
    return sample_.linksOf(scan);
  }

 private:
  DataStatistics sample_;
  Substitution likelyTerms_;
  std::set<Term> emptyGraphs_;
};

/// The stored graphs with all of whose triples a named relation starts. A temporary graph starts
/// with the stored one of its name, which hardly ever exists; but unless that is ruled out, it may
/// hold any predicate, and cannot be split into binary relations.
std::set<Term> seedGraphsOf(const ir::Plan& plan);

}  // namespace trivium

#pragma once

#include "driver/data_statistics.h"
#include "support/parameter.h"

namespace trivium {

/// For a plan that will run on other data than the sample: nothing is certain, and what the sample
/// lacks is taken to be like what it has.
class SampleStatistics final : public ir::Statistics {
 public:
  /// `likelyTerms` are the sample's terms for the query's placeholders.
  SampleStatistics(const rt::Dataset& sample, Substitution likelyTerms)
      : sample_(sample), likelyTerms_(std::move(likelyTerms)) {}

  ir::ScanStatistics estimate(const ir::Scan& scan) const override;
  bool isCertainlyEmpty(const ir::Scan& /*scan*/) const override { return false; }

 private:
  DataStatistics sample_;
  Substitution likelyTerms_;
};

}  // namespace trivium

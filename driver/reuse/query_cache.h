#pragma once

// Remembers a database's latest queries as IR, each with its plan and code. Once a constant is seen
// to vary between texts of one shape, it becomes a parameter, and they all share one plan.

#include "driver/reuse/latest.h"
#include "driver/reuse/template.h"

namespace trivium {

class QueryCache {
 public:
  /// Throws as the front end does.
  Instance instanceOf(const QueryRequest& request, const rt::Dataset& data);
  /// Nothing if the front end would have to run.
  std::optional<Instance> knownInstanceOf(const QueryRequest& request, const rt::Dataset& data);

 private:
  /// What has been learnt of the texts with one skeleton and the same options.
  struct Family {
    enum class Value : uint8_t { Steady, Open, Fixed };

    std::vector<std::string> firstValues;
    /// Fixed ones vary too, but no parameter can stand for them.
    std::vector<Value> values;
    std::shared_ptr<std::atomic<double>> lastSeconds;

    std::vector<bool> openValues() const;
  };

  std::optional<Instance> find(const std::string& key, const QueryRequest& request,
                               const rt::Dataset& data);
  static Family learnt(Family family, const QueryRequest& request, const Template& exact,
                       const rt::Dataset& data);

  Latest<const Family> families_;
  Latest<const Template> templates_;
};

}  // namespace trivium

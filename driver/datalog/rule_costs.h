#pragma once

#include <nlohmann/json.hpp>

#include <map>
#include <set>

#include "driver/datalog/values.h"
#include "driver/explain/explanation.h"

namespace trivium::datalog {

/// What each rule of a program has cost, from the analyses of its strata. A rule counts as it is
/// written, with all its alternatives, but once for each relation that it adds to.
class RuleCosts {
 public:
  explicit RuleCosts(const checked::Program& program);

  void add(const explain::Explanation& stratum);

  /// A table, the costliest first.
  std::string asText(bool colour) const;
  /// Adds the members `rules` and `shared_s`.
  void addTo(nlohmann::ordered_json& object) const;

 private:
  struct Cost {
    const checked::Rule* rule;
    bool isRecursive = false;
    double seconds = 0;
    uint64_t rows = 0;
    bool hasCode = false;
    /// The rules that are charged for code which it shares with them.
    std::set<size_t> hosts;
  };

  void charge(const std::set<size_t>& rules, double seconds, uint64_t rows);
  std::optional<size_t> closureAbsorbing(size_t base) const;
  std::vector<const Cost*> costliestFirst() const;
  bool isCostly(const Cost& cost, const Cost& costliest) const;
  std::string placeOf(const Cost& cost) const;
  std::string textOf(const Cost& cost) const;

  const checked::Program& program_;
  std::vector<Cost> costs_;
  /// By ir::Origin: a position in `costs_`.
  std::map<uint32_t, size_t> positions_;
  double totalSeconds_ = 0, chargedSeconds_ = 0;
};

}  // namespace trivium::datalog

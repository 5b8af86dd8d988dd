#include "tests/plan/stated_statistics.h"

#include <algorithm>
#include <sstream>

namespace trivium::test {
namespace {

/// One link for each subject makes a hierarchy. With more, they lead anywhere.
class EvenLinks final : public ir::Links {
 public:
  explicit EvenLinks(StatedStatistics::Counts counts) : counts_(counts) {}

  uint64_t count() const override { return counts_.triples; }
  Node nodeAt(End end, uint64_t number) const override { return number * nodes(end) / count(); }
  uint64_t countWith(End end, Node node) const override {
    return node < nodes(end) ? count() / nodes(end) : 0;
  }
  std::vector<Node> follow(End end, Node node, size_t limit) const override {
    constexpr uint64_t kScatter = 7919;
    const End other = end == End::Subject ? End::Object : End::Subject;
    const uint64_t degree = countWith(end, node);
    std::vector<Node> found;
    for (uint64_t number = node * degree; found.size() < std::min<uint64_t>(degree, limit);
         ++number)
      found.push_back(counts_.triples == counts_.subjects ? nodeAt(other, number)
                                                          : number * kScatter % nodes(other));
    return found;
  }

 private:
  uint64_t nodes(End end) const { return end == End::Subject ? counts_.subjects : counts_.objects; }

  StatedStatistics::Counts counts_;
};

}  // namespace

StatedStatistics::StatedStatistics(const std::string& text) {
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::string name;
    Counts counts{};
    if (std::istringstream(line) >> name >> counts.triples >> counts.subjects >> counts.objects)
      predicates_.emplace(Term::iri(std::string(kStatedPrefix) + name.substr(1)), counts);
  }
}

ir::ScanStatistics StatedStatistics::estimate(const ir::Scan& scan) const {
  ir::ScanStatistics sum;
  if (scan.graph) return sum;
  for (const auto& [predicate, counts] : predicates_) {
    if (std::holds_alternative<Term>(scan.predicate) && scan.predicate != ir::Operand(predicate))
      continue;
    double rows = counts.triples;
    if (std::holds_alternative<Term>(scan.subject)) rows /= counts.subjects;
    if (std::holds_alternative<Term>(scan.object)) rows /= counts.objects;
    sum.rows += rows;
    sum.distinct[0] = std::max(sum.distinct[0], std::min<double>(rows, counts.subjects));
    sum.distinct[1] += 1;
    sum.distinct[2] = std::max(sum.distinct[2], std::min<double>(rows, counts.objects));
  }
  return sum;
}

std::unique_ptr<ir::Links> StatedStatistics::linksOf(const ir::Scan& scan) const {
  const auto* predicate = std::get_if<Term>(&scan.predicate);
  if (!predicate || !predicates_.contains(*predicate) || scan.graph ||
      std::holds_alternative<Term>(scan.subject) || std::holds_alternative<Term>(scan.object))
    return nullptr;
  return std::make_unique<EvenLinks>(predicates_.at(*predicate));
}

}  // namespace trivium::test

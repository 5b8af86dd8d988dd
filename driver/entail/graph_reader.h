#pragma once

#include <array>
#include <map>

#include "ir/entail/vocabulary.h"
#include "runtime/store/dataset.h"

namespace trivium {

/// Each is Unbound if the dictionary lacks it.
struct BuiltInIds {
  explicit BuiltInIds(const rt::Dictionary& dictionary);

  rt::TermId type, subClassOf, subPropertyOf, domain, range;

  std::array<rt::TermId, 4> ofSchema() const { return {subClassOf, subPropertyOf, domain, range}; }
  bool isOfSchema(rt::TermId predicate) const;
  bool has(rt::TermId predicate) const { return predicate == type || isOfSchema(predicate); }
  /// Whether these schema triples keep their graph from being plain.
  bool areConstrainedBy(const rt::Partition& schema) const;
};

/// The partitions of one graph, each found once. The data must not change while it is in use.
class GraphReader {
 public:
  GraphReader(const rt::Dataset& data, const BuiltInIds& ids, rt::TermId graph)
      : data_(data), ids_(ids), graph_(graph) {}

  const BuiltInIds& ids() const { return ids_; }
  rt::TermId name() const { return graph_; }
  rt::PartitionKey keyOf(rt::TermId predicate, rt::Holds holds) const {
    return {graph_, predicate, holds};
  }
  const rt::Partition& stated(rt::TermId predicate) { return at(predicate, rt::Holds::Stated); }
  const rt::Partition& saturated(rt::TermId predicate) {
    return at(predicate, rt::Holds::Saturated);
  }
  /// Those that have rows.
  std::vector<rt::Partition> all(rt::Holds holds) const;

  bool isPlain();
  /// Whether a plain graph may entail triples with this predicate, by its saturated schema.
  bool isDerivable(rt::TermId predicate);
  bool isNode(rt::TermId term) const { return rt::isNode(kindOf(term)); }

 private:
  const rt::Partition& at(rt::TermId predicate, rt::Holds holds);
  rt::Kind kindOf(rt::TermId term) const { return data_.dictionary().value(term).tag.kind; }

  const rt::Dataset& data_;
  const BuiltInIds& ids_;
  rt::TermId graph_;
  std::map<rt::PartitionKey, rt::Partition> found_;
};

}  // namespace trivium

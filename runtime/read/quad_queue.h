#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/read/reader.h"

namespace trivium::rt {

/// What keeps the blank nodes of one file apart from all others.
struct BlankScope {
  uint64_t age;  ///< Of the dictionary when the file began.
  /// Each chunk of a file numbers the nodes that have no label anew.
  size_t chunk = 0;
};

/// Takes the statements of one file as canonical texts, and hands them to the sink as ids.
///
/// They wait here in small batches, so that the dictionary's cache misses overlap.
class QuadQueue {
 public:
  /// Triples go to `graph`, if there is one. Without a `scope`, a file begins here.
  QuadQueue(QuadSink& sink, const std::optional<Term>& graph,
            std::optional<BlankScope> scope = std::nullopt);

  /// An empty `graph` is none.
  void add(std::string_view subject, std::string_view predicate, std::string_view object,
           std::string_view graph = {});
  void flush();
  void declarePrefix(std::string_view name, std::string_view iri) {
    sink_.declarePrefix(name, iri);
  }

  /// Appends the text of the blank node that has this label in this file.
  void appendLabelled(std::string& out, std::string_view label) const;
  /// The same for a node without a label, which the reader tells apart by a name of its own.
  void appendAnonymous(std::string& out, std::string_view name) const;

 private:
  QuadSink& sink_;
  TermId defaultGraph_;
  std::string scope_, chunkScope_;
  std::string texts_;
  std::vector<size_t> lengths_;  ///< Of each term in `texts_`.
  std::vector<bool> hasGraph_;   ///< Of each statement: whether it has a fourth term.
  std::vector<HashedText> keys_;
  std::vector<TermId> terms_;
};

}  // namespace trivium::rt

#pragma once

#include <serd/serd.h>

#include <array>
#include <deque>
#include <string>
#include <vector>

#include "runtime/read/turtle/serd_reader.h"

namespace trivium::rt {

/// Turns serd's nodes into canonical texts, and the marks of SerdInput into triple terms and
/// reifiers. IRIs are held as they stand in those texts, with escapes.
class StatementBuilder {
 public:
  StatementBuilder(Declarations& declarations, QuadQueue& queue)
      : base_(declarations.base), prefixes_(declarations.prefixes), queue_(queue) {}

  void setBase(const SerdNode* iri) { base_ = resolved(iri); }
  void setPrefix(const SerdNode* name, const SerdNode* iri);
  void add(SerdStatementFlags flags, const SerdNode* graph, const SerdNode* subject,
           const SerdNode* predicate, const SerdNode* object, const SerdNode* datatype,
           const SerdNode* language);
  /// At the `]` of a node with properties.
  void endNode(const SerdNode* node);

 private:
  struct Triple : std::array<std::string, 3> {
    /// It links a cell of a list, and so cannot be annotated.
    bool isOfList = false;
  };

  /// What belongs to one open `[`, or to the statement around them all.
  struct Level {
    /// The latest triple, which an annotation would be about.
    Triple last;
    /// The one whose object opens the next level. It waits until that shows what it stands for.
    Triple held;
    bool isHolding = false;
    /// Of a quoted triple, so far.
    std::vector<std::string> parts;
    /// The node that the brackets are to serd, and the reifier that they stand for.
    std::string node, reifier;
  };

  /// It may swap the triple for another.
  void take(size_t depth, Triple& triple);
  void takePart(size_t depth, Triple& triple);
  void reify(const std::string& reifier, const std::string* parts);
  std::string resolved(const SerdNode* iri) const;
  void appendNode(std::string& out, const SerdNode* node) const;
  void appendLiteral(std::string& out, std::string_view lexical, const SerdNode* datatype,
                     const SerdNode* language) const;

  std::string& base_;
  Prefixes& prefixes_;
  QuadQueue& queue_;
  Triple next_;
  std::string graph_;
  std::deque<Level> levels_{1};
  size_t depth_ = 0;
  /// In N-Quads: those whose object is the triple that follows them.
  std::vector<Triple> outer_;
};

}  // namespace trivium::rt

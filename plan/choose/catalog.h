#pragma once

#include <map>

#include "plan/choose/indexes.h"
#include "plan/decisions.h"

namespace trivium::plan {

/// Where the rows of a relation of the algebra lie.
struct Placed {
  ResourceId id;
  /// For each position of the relation, the column that holds it.
  std::vector<uint32_t> columns;
  /// The block whose statements fill it.
  size_t depth = 0;
  /// It is a member of a fixpoint whose rules are being chosen.
  bool isGrowing = false;
};

/// A loop whose pass is being chosen.
struct OpenLoop {
  const ir::Loop& op;
  const choice::Passes& passes;
  /// Of the pass's block. The one before it is done once, ahead of the pass.
  size_t depth;
  double expectedPasses;
};

/// The relations and statements that have been decided on so far. A statement goes into one of the
/// open blocks: depth 0 is the main one, and each further depth the body of a statement.
class Catalog {
 public:
  /// The relation's positions are its columns.
  Placed declare(Resource::Kind kind, std::vector<ir::CellType> cells, size_t depth, double rows,
                 const std::string& name = {});
  const choice::Relations& relations() const { return relations_; }

  /// From now on, a Read of `name` means this.
  void offer(const ir::RelationName& name, Placed placed);
  void offerRow(const ir::Relation& row);
  /// Null if the relation is a row at hand.
  const Placed* placeOf(const ir::RelationName& name) const;
  const ir::Relation& rowNamed(const ir::RelationName& name) const;

  /// Whether it depends on a row at hand, and so cannot be stored.
  bool readsRow(const ir::Plan& plan) const;
  /// The outermost block in which the plan can be stored.
  size_t depthOf(const ir::Plan& plan) const;
  /// Whether the plan has the same rows throughout the query.
  bool isFixed(const ir::Plan& plan) const;
  /// Whether the plan has the same rows in each pass of the innermost loop.
  bool isInvariant(const ir::Plan& plan) const;

  void add(size_t depth, choice::Statement statement);
  size_t depth() const { return blocks_.size() - 1; }
  void openBlock() { blocks_.emplace_back(); }
  choice::Block closeBlock();

  choice::Decisions finish(std::vector<std::string> headers);

  /// Outermost first.
  std::vector<OpenLoop> loops;
  Indexes indexes;

 private:
  choice::Relations relations_;
  std::map<ir::RelationName, std::variant<Placed, ir::Relation>> scope_;
  std::vector<choice::Block> blocks_{1};
};

}  // namespace trivium::plan

#pragma once

#include "frontend/cube/navigation.h"
#include "frontend/sparql/syntax/builder.h"

namespace trivium::frontend::cube {

using sparql::Parser;

/// Turns the parts of one file's parse tree into values, and checks them.
class CubeBuilder final : sparql::Builder {
 public:
  /// Enters the declarations of `tree` in the names of `reading`.
  CubeBuilder(Reading& reading, Parser::AnalysisContext* tree);

  /// For one that is written out.
  Schema schema(Parser::SchemaContext* tree);
  /// `schema` is null if the cube is over the data itself.
  Cube cube(Parser::CubeContext* tree, const Schema* schema);

 private:
  View view(Parser::ViewContext* tree);
  Measure measure(Parser::MeasureContext* tree);
  void addDimension(Navigation& navigation, Parser::DimensionContext* tree);
  void apply(Navigation& navigation, Parser::NavigationContext* tree);
  void rollUp(Navigation& navigation, Parser::NavigationContext* tree);
  sparql::Query result(const Cube& cube, Parser::AfterGroupingContext* tree);
  /// Empty for null.
  Group pattern(Parser::WhereContext* tree);
  /// One that shares no blank node labels with the classifier.
  Group separatePattern(Parser::WhereContext* tree);

  Reporter& warner_;
  const Schema* schema_ = nullptr;
};

}  // namespace trivium::frontend::cube

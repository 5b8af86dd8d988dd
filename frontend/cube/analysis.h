#pragma once

// What a `.cube` file says, as plain values.

#include <memory>
#include <optional>
#include <vector>

#include "frontend/common/reading.h"
#include "frontend/sparql/ast.h"

namespace trivium::frontend::cube {

using sparql::Constant;
using sparql::Group;
using sparql::Variable;

/// A NODE or an EDGE.
struct View {
  Constant label;
  Variable subject;
  std::optional<Variable> object;  ///< Only an edge has one.
  std::optional<Constant> from, to;
  Group pattern;

  bool isNode() const { return !object; }
};

/// A file that is named by `SCHEMA <…>`.
struct SchemaFile {
  SchemaFile(const Source& source, Options known)
      : options(std::move(known)), reading(source, options, Names::Parameters::Required) {}

  const Options options;
  Reading reading;
};

struct Schema {
  std::vector<View> views;
  /// Where the views stand, unless that is in the query itself.
  std::unique_ptr<SchemaFile> file;

  const View* find(const Term& label) const {
    for (const View& view : views) {
      if (view.label.term == label) return &view;
    }
    return nullptr;
  }
};

struct Dimension {
  Variable variable;
  /// If there are any, it must be one of these.
  std::vector<Term> allowed;
};

struct Measure {
  Reducer reducer;
  bool isDistinct = false;
  std::optional<Variable> input;  ///< Absent for `COUNT(*)`.
  Variable output;
  std::vector<Variable> each;
  Group pattern;
};

/// A cube after its operations.
struct Cube {
  Span span;  ///< Of FACTS.
  Variable fact;
  Group classifier;
  std::vector<Dimension> dimensions;
  std::vector<Measure> measures;
  /// Selects the dimensions and measures from the table kCells, with HAVING, ORDER BY and so on.
  sparql::Query result;
};

inline constexpr const char* kCells = "cells";

/// Without a cube it asks for the schema's instance, or for its description.
struct Analysis {
  std::optional<Schema> schema;
  std::optional<Cube> cube;
  bool describesSchema = false;
};

}  // namespace trivium::frontend::cube

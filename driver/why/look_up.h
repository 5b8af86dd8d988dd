#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "codegen/jit.h"
#include "ir/algebra.h"
#include "runtime/store/dataset.h"
#include "trivium/options.h"
#include "trivium/run_control.h"

namespace trivium::proofs {

using rt::TermId;
using Cells = std::span<const TermId>;

/// Rows of one width, which may be 0.
struct Rows {
  size_t width = 0, count = 0;
  std::vector<TermId> cells;

  Cells operator[](size_t row) const { return Cells(cells).subspan(row * width, width); }
  void add(Cells row) {
    cells.insert(cells.end(), row.begin(), row.end());
    ++count;
  }
  /// In place of any relation of that name. No row may repeat.
  void storeIn(rt::Dataset& data, const ir::RelationName& name) const;
};

/// Thrown by a query that has more rows than were allowed.
struct TooManyRows {};

/// What all look-ups for one proof share.
struct Compiler {
  Compiler(QueryOptions given, unsigned threads, RunControl& control);

  /// Null if there can be no row. The query gives only terms that the data has.
  std::unique_ptr<codegen::CompiledProgram> compile(const ir::Query& query, const rt::Dataset& data,
                                                    JoinMethod unlessForced = JoinMethod::Auto);
  Rows run(codegen::CompiledProgram* code, const rt::Dataset& data, size_t mostRows = SIZE_MAX);

  QueryOptions options;
  rt::ThreadPool pool;
  RunControl& control;
  codegen::Jit jit;
};

/// A query that reads the facts in question from `wanted`.
using QueryAbout = std::function<ir::Query(const ir::Relation& wanted)>;

/// A query whose outputs are these values for each of `rows`.
ir::Query queryFor(const ir::Plan& rows, const std::vector<ir::Expr>& values);
/// For those of the wanted rows that `relation` has.
QueryAbout presenceIn(const ir::RelationName& relation);

/// A query that is compiled when it is first asked, and then runs for any facts.
class LookUp {
 public:
  LookUp(Compiler& compiler, rt::Dataset& data, QueryAbout query)
      : compiler_(compiler), data_(data), query_(std::move(query)) {}

  /// `wanted` has at least one row, and none twice.
  Rows rowsFor(const Rows& wanted, size_t mostRows = SIZE_MAX);
  bool hasRowFor(Cells fact) { return rowsFor(only(fact)).count > 0; }

 private:
  static Rows only(Cells fact) { return {fact.size(), 1, {fact.begin(), fact.end()}}; }

  Compiler& compiler_;
  rt::Dataset& data_;
  QueryAbout query_;
  bool isPrepared_ = false;
  std::unique_ptr<codegen::CompiledProgram> code_;
};

}  // namespace trivium::proofs

#include "driver/why/look_up.h"

#include <algorithm>
#include <mutex>

#include "driver/query/data_statistics.h"
#include "driver/query/planning.h"
#include "ir/build.h"
#include "runtime/exec/execution.h"

namespace trivium::proofs {
namespace {

/// No program can spell it.
constexpr const char* kWanted = "@wanted";

class RowCollector final : public rt::ResultSink {
 public:
  explicit RowCollector(size_t mostRows) : mostRows_(mostRows) {}

  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& /*terms*/,
             unsigned /*threads*/) override {
    if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != std::ssize(columns))
      throw std::logic_error("a look-up gives cells that are not terms");
    rows.width = columns.size();
  }
  void consume(unsigned /*thread*/, rt::ColumnSpan found) override {
    const std::lock_guard lock(mutex_);
    if (rows.count + found.count > mostRows_) throw TooManyRows();
    for (uint64_t row = 0; row < found.count; ++row) {
      for (size_t column = 0; column < rows.width; ++column)
        rows.cells.push_back(found.at<TermId>(column, row));
    }
    rows.count += found.count;
  }
  void finish() override {}

  Rows rows;

 private:
  size_t mostRows_;
  std::mutex mutex_;
};

}  // namespace

void Rows::storeIn(rt::Dataset& data, const ir::RelationName& name) const {
  rt::ColumnList columns(rt::StoredRelation::layoutFor(width));
  columns.resize(count);
  for (size_t row = 0; row < count; ++row) {
    for (size_t column = 0; column < rt::StoredRelation::wordsFor(width); ++column)
      *columns.placeOf(column, row) = raw(width > 0 ? (*this)[row][column] : TermId::Unbound);
  }
  data.relations().byName.erase(name);
  data.relations().byName.try_emplace(name, std::move(columns));
}

Compiler::Compiler(QueryOptions given, unsigned threads, RunControl& control)
    : options(std::move(given)), pool(threads), control(control) {
  // It would pass over all the data in each of many short runs.
  if (options.reduce == Reduce::Auto) options.reduce = Reduce::Off;
}

std::unique_ptr<codegen::CompiledProgram> Compiler::compile(const ir::Query& query,
                                                            const rt::Dataset& data,
                                                            JoinMethod unlessForced) {
  const DataStatistics statistics(data);
  const ir::Query better = optimized(query, statistics, options);
  if (ir::isNothing(better.plan)) return nullptr;
  QueryOptions planning = options;
  if (planning.joins == JoinMethod::Auto) planning.joins = unlessForced;
  return jit.compile(planned(better, statistics, planning), options.tier);
}

Rows Compiler::run(codegen::CompiledProgram* code, const rt::Dataset& data, size_t mostRows) {
  if (!code) return {};
  RowCollector found(mostRows);
  rt::Execution(code->manifest(), *code, data, pool, found, control).run();
  control.forgetResultRows();
  const uint32_t known = data.dictionary().size();
  if (std::ranges::any_of(found.rows.cells, [&](TermId cell) { return raw(cell) >= known; }))
    throw std::logic_error("a look-up gives a term that the data lacks");
  return std::move(found.rows);
}

ir::Query queryFor(const ir::Plan& rows, const std::vector<ir::Expr>& values) {
  std::vector<std::pair<ir::Var, ir::Expr>> cells;
  std::vector<ir::Output> outputs;
  outputs.reserve(values.size());
  for (const ir::Expr& value : values)
    outputs.push_back({"cell", cells.emplace_back(ir::freshName("cell"), value).first});
  return {ir::select(rows, cells), ResultForm::Solutions, std::move(outputs)};
}

QueryAbout presenceIn(const ir::RelationName& relation) {
  return [=](const ir::Relation& wanted) {
    std::vector<ir::Var> columns;
    std::vector<ir::Expr> values;
    while (columns.size() < wanted.cells.size())
      values.push_back(ir::column(columns.emplace_back(ir::freshName("cell"))));
    return queryFor(
        ir::join({ir::read(wanted, columns), ir::read({relation, wanted.cells}, columns)}), values);
  };
}

Rows LookUp::rowsFor(const Rows& wanted, size_t mostRows) {
  if (!std::exchange(isPrepared_, true)) {
    const ir::Query query = query_({kWanted, std::vector<ir::CellType>(wanted.width)});
    // Planned for a single fact, the code starts from the facts however many there are.
    only(wanted[0]).storeIn(data_, kWanted);
    code_ = compiler_.compile(query, data_);
  }
  if (code_) wanted.storeIn(data_, kWanted);
  return compiler_.run(code_.get(), data_, mostRows);
}

}  // namespace trivium::proofs

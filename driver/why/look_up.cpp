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
  void start(std::span<const rt::ResultColumn> columns, const rt::QueryTerms& /*terms*/,
             unsigned /*threads*/) override {
    if (std::ranges::count(columns, Type::Term, &rt::ResultColumn::type) != std::ssize(columns))
      throw std::logic_error("a look-up gives cells that are not terms");
    rows.width = columns.size();
  }
  void consume(unsigned /*thread*/, rt::ColumnSpan found) override {
    const std::lock_guard lock(mutex_);
    for (uint64_t row = 0; row < found.count; ++row) {
      for (size_t column = 0; column < rows.width; ++column)
        rows.cells.push_back(found.at<TermId>(column, row));
    }
    rows.count += found.count;
  }
  void finish() override {}

  Rows rows;

 private:
  std::mutex mutex_;
};

}  // namespace

rt::StoredRelation Rows::stored() const {
  rt::ColumnList columns(rt::StoredRelation::layoutFor(width));
  columns.resize(count);
  for (size_t row = 0; row < count; ++row) {
    for (size_t column = 0; column < rt::StoredRelation::wordsFor(width); ++column)
      *columns.placeOf(column, row) = raw(width > 0 ? (*this)[row][column] : TermId::Unbound);
  }
  return rt::StoredRelation(std::move(columns));
}

Compiler::Compiler(QueryOptions given, unsigned threads, RunControl& control)
    : options(std::move(given)), pool(threads), control(control) {
  // It would pass over all the data in each of many short runs.
  if (options.reduce == Reduce::Auto) options.reduce = Reduce::Off;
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

void LookUp::offer(const Rows& wanted) {
  data_.relations().byName.erase(kWanted);
  data_.relations().byName.emplace(kWanted, wanted.stored());
}

/// Planned for a single fact, the code starts from the facts however many there are.
void LookUp::compileFor(Cells example) {
  ir::Query query = query_({kWanted, std::vector<ir::CellType>(example.size())});
  offer(only(example));
  const DataStatistics statistics(data_);
  const QueryOptions& options = compiler_.options;
  query = optimized(query, statistics, options);
  if (!ir::isNothing(query.plan))
    code_ = compiler_.jit.compile(planned(query, statistics, options), options.tier);
  isPrepared_ = true;
}

Rows LookUp::rowsFor(const Rows& wanted) {
  if (!isPrepared_) compileFor(wanted[0]);
  if (!code_) return {};
  offer(wanted);
  RowCollector found;
  rt::Execution(code_->manifest(), *code_, data_, compiler_.pool, found, compiler_.control).run();
  compiler_.control.forgetResultRows();
  const uint32_t known = data_.dictionary().size();
  if (std::ranges::any_of(found.rows.cells, [&](TermId cell) { return raw(cell) >= known; }))
    throw std::logic_error("a look-up gives a term that the data lacks");
  return std::move(found.rows);
}

}  // namespace trivium::proofs

#include "trivium/table_writer.h"

#include <deque>

#include "driver/results/result_writer.h"
#include "driver/typed_errors.h"

namespace trivium {

/// Hands rows to the sink as a run would.
struct TableWriter::State {
  const rt::Dictionary noData;
  rt::QueryTerms terms{noData};
  std::vector<rt::ResultColumn> columns;
  std::unique_ptr<rt::ResultSink> sink;
};

TableWriter::TableWriter(const Table& first, const WriteOptions& options) : state_(new State) {
  for (const Table::Column& column : first.columns)
    state_->columns.push_back({"?" + column.name, column.holdsPaths() ? Type::Path : Type::Term});
  blaming<DataError>([&] {
    state_->sink = writerFor(first.form, first.prefixes, options);
    state_->sink->start(state_->columns, state_->terms, 1);
  });
}

TableWriter::~TableWriter() = default;

void TableWriter::add(const Table& table) {
  constexpr size_t kRowsAtOnce = 256;
  std::vector<rt::TermId> ids(table.codeCount());
  const auto idOf = [&](Table::Code code) {
    if (code != Table::kUnbound && ids[code] == rt::TermId::Unbound)
      ids[code] = state_->terms.intern(table.term(code).text());
    return ids[code];
  };
  std::vector<Type> layout;
  layout.reserve(state_->columns.size());
  for (const rt::ResultColumn& column : state_->columns) layout.push_back(column.type);
  rt::ColumnList rows(layout);
  std::deque<rt::PathCell> cells;
  const auto pathOf = [&](std::span<const Table::Code> codes) {
    const rt::PathCell* path = nullptr;
    uint32_t length = 0;
    for (const Table::Code code : codes)
      path = &cells.emplace_back(rt::PathCell{path, idOf(code), ++length});
    return path;
  };
  for (size_t first = 0; first < table.rowCount; first += kRowsAtOnce) {
    rows.resize(std::min(kRowsAtOnce, table.rowCount - first));
    cells.clear();
    for (size_t number = 0; number < layout.size(); ++number) {
      const Table::Column& column = table.columns.at(number);
      for (size_t row = 0; row < rows.size(); ++row) {
        column.holdsPaths()
            ? rt::setCell(rows.placeOf(number, row), pathOf(column.pathAt(first + row)))
            : rt::setCell(rows.placeOf(number, row), idOf(column.cells[first + row]));
      }
    }
    blaming<DataError>([&] { state_->sink->consume(0, rows.span()); });
  }
}

void TableWriter::finish() {
  blaming<DataError>([&] { state_->sink->finish(); });
}

}  // namespace trivium

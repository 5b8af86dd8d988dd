#include "trivium/table_writer.h"

#include <bit>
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
  std::vector<rt::TermId> ids(table.codeCount());
  const auto idOf = [&](Table::Code code) {
    if (code != Table::kUnbound && ids[code] == rt::TermId::Unbound)
      ids[code] = state_->terms.intern(table.term(code).text());
    return ids[code];
  };
  std::vector<uint32_t> words;
  std::deque<rt::PathCell> cells;
  for (size_t row = 0; row < table.rowCount; ++row) {
    words.clear();
    cells.clear();
    for (const Table::Column& column : table.columns) {
      if (!column.holdsPaths()) {
        words.push_back(rt::raw(idOf(column.cells[row])));
        continue;
      }
      const rt::PathCell* path = nullptr;
      uint32_t length = 0;
      for (const Table::Code code : column.pathAt(row))
        path = &cells.emplace_back(rt::PathCell{path, idOf(code), ++length});
      for (const uint32_t half : std::bit_cast<std::array<uint32_t, 2>>(path))
        words.push_back(half);
    }
    blaming<DataError>([&] { state_->sink->consume(0, words.data(), 1); });
  }
}

void TableWriter::finish() {
  blaming<DataError>([&] { state_->sink->finish(); });
}

}  // namespace trivium

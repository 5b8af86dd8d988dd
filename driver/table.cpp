#include "trivium/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <deque>

#include "driver/result_writer.h"
#include "driver/typed_errors.h"
#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"

namespace trivium {
namespace {

const Table::Column& columnOf(const Table& table, size_t number, bool ofPaths) {
  const Table::Column& column = table.columns.at(number);
  if (column.holdsPaths() == ofPaths) return column;
  throw UsageError({.message = fmt::format("the column `{}` holds {}", column.name,
                                           ofPaths ? "terms, not paths" : "paths, not terms")});
}

rt::ResultShape shapeOf(ResultForm form) {
  if (form == ResultForm::Solutions) return rt::ResultShape::Solutions;
  return form == ResultForm::Boolean ? rt::ResultShape::Boolean : rt::ResultShape::Triples;
}

/// Hands the table to the sink as a run would.
void replay(const Table& table, rt::ResultSink& sink) {
  const rt::Dictionary noData;
  rt::QueryTerms terms(noData);
  std::vector<rt::TermId> ids(table.codeCount());
  const auto idOf = [&](Table::Code code) {
    if (code != Table::kUnbound && ids[code] == rt::TermId::Unbound)
      ids[code] = terms.intern(table.term(code).text());
    return ids[code];
  };
  std::vector<rt::ResultColumn> columns;
  columns.reserve(table.columns.size());
  for (const Table::Column& column : table.columns)
    columns.push_back({"?" + column.name, column.holdsPaths() ? Type::Path : Type::Term});

  sink.start(columns, terms, 1);
  std::vector<uint32_t> words;
  std::deque<rt::PathCell> cells;
  for (size_t row = 0; row < table.rowCount; ++row) {
    words.clear();
    cells.clear();
    for (const Table::Column& column : table.columns) {
      if (!column.holdsPaths()) {
        words.push_back(static_cast<uint32_t>(idOf(column.cells[row])));
        continue;
      }
      const rt::PathCell* path = nullptr;
      uint32_t length = 0;
      for (const Table::Code code : column.pathAt(row))
        path = &cells.emplace_back(rt::PathCell{path, idOf(code), ++length});
      for (const uint32_t half : std::bit_cast<std::array<uint32_t, 2>>(path))
        words.push_back(half);
    }
    sink.consume(0, words.data(), 1);
  }
  sink.finish();
}

}  // namespace

std::optional<TermView> Table::Row::operator[](size_t column) const {
  const Code code = columnOf(*table_, column, false).cells.at(number_);
  return code == kUnbound ? std::nullopt : std::optional(table_->term(code));
}

std::vector<TermView> Table::Row::path(size_t column) const {
  std::vector<TermView> terms;
  for (const Code code : columnOf(*table_, column, true).pathAt(number_))
    terms.push_back(table_->term(code));
  return terms;
}

size_t Table::columnNamed(std::string_view name) const {
  const auto found = std::ranges::find(columns, name, &Column::name);
  if (found != columns.end()) return found - columns.begin();
  throw UsageError({.message = fmt::format("the result has no column `{}`", name)});
}

Table::Code Table::add(TermView term) {
  texts_ += term.text();
  termStarts_.push_back(texts_.size());
  return codeCount() - 1;
}

void Table::write(const WriteOptions& options) const {
  blaming<DataError>([&] { replay(*this, *writerFor(shapeOf(form), prefixes, options)); });
}

LiteralValue literalValueOf(TermView term) {
  if (!term.isLiteral() || !term.text().ends_with('>')) return {};
  const rt::Value value = rt::classify(term.text());
  if (value.tag.kind == rt::Kind::Boolean) return value.payload != 0;
  if (value.tag.kind == rt::Kind::Integer) return value.payload;
  if (rt::isFloating(value.tag.kind)) return std::bit_cast<double>(value.payload);
  if (!rt::isNumber(value.tag.kind)) return {};
  const std::optional<rt::Value> rounded = rt::parseFloating(term.content(), rt::Kind::Double);
  return rounded ? LiteralValue(std::bit_cast<double>(rounded->payload)) : LiteralValue();
}

}  // namespace trivium

#include "trivium/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "runtime/terms/classify.h"
#include "runtime/terms/numeral.h"
#include "trivium/table_writer.h"

namespace trivium {
namespace {

const Table::Column& columnOf(const Table& table, size_t number, bool ofPaths) {
  const Table::Column& column = table.columns.at(number);
  if (column.holdsPaths() == ofPaths) return column;
  throw UsageError({.message = fmt::format("the column `{}` holds {}", column.name,
                                           ofPaths ? "terms, not paths" : "paths, not terms")});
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
  TableWriter writer(*this, options);
  writer.add(*this);
  writer.finish();
}

std::optional<PointInTime> pointInTimeOf(TermView term) {
  if (!term.isLiteral() || !term.text().ends_with('>')) return std::nullopt;
  const rt::Value value = rt::classify(term.text());
  const auto [kind, detail] = value.tag;
  if ((kind != rt::Kind::DateTime && kind != rt::Kind::Date) || (detail & rt::kHasInstant) == 0)
    return std::nullopt;
  return PointInTime{value.payload, kind == rt::Kind::Date, (detail & rt::kHasZone) != 0};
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

#include "driver/datalog/tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "driver/datalog/row_writer.h"
#include "driver/datalog/value_reader.h"
#include "frontend/datalog/lower/lower.h"
#include "frontend/datalog/wording.h"
#include "support/control/checkpoint.h"
#include "support/overloaded.h"

namespace trivium {
namespace datalog {
namespace {

using Texts = DatalogTable::Texts;

bool holdsNumbers(checked::TypeId type) { return type < checked::kSymbol; }

/// One for each of the relation's.
std::vector<const DatalogTable::Column*> columnsFor(const checked::Relation& relation,
                                                    const DatalogTable& table) {
  std::vector<const DatalogTable::Column*> columns;
  for (const checked::Field& field : relation.columns) {
    const auto named = std::ranges::find(table.columns, field.name, &DatalogTable::Column::name);
    if (named != table.columns.end()) columns.push_back(&*named);
  }
  if (columns.size() == relation.columns.size() && !columns.empty()) return columns;
  if (table.columns.size() != relation.columns.size()) {
    throw Error({.message = fmt::format("`{}` has {}, but its table has {}", relation.name,
                                        checked::countOf(relation.columns.size(), "column"),
                                        table.columns.size()),
                 .help = "to choose among more, give the columns the names that are declared"});
  }
  columns.clear();
  for (const DatalogTable::Column& column : table.columns) columns.push_back(&column);
  return columns;
}

/// Gives the cells of one column their ids.
class ColumnReader {
 public:
  ColumnReader(const checked::Relation& relation, size_t column, ValueMaker& values)
      : relation_(relation), field_(relation.columns[column]), values_(values) {}

  template <class Number>
  std::vector<TermId> operator()(const std::vector<Number>& numbers) {
    if (!holdsNumbers(field_.type)) refuse(0, fmt::format("the number {}", numbers.at(0)));
    std::vector<TermId> ids;
    ids.reserve(numbers.size());
    for (const Number number : numbers) {
      checkpoint();
      if (!fits(static_cast<double>(number))) refuse(ids.size(), fmt::format("{}", number));
      ids.push_back(field_.type == checked::kFloat ? values_.floating(static_cast<float>(number))
                                                   : values_.integer(static_cast<int64_t>(number)));
    }
    return ids;
  }

  std::vector<TermId> operator()(const Texts& column) {
    std::vector<TermId> ids, byCode(column.texts.size());
    ids.reserve(column.codes.size());
    for (const uint32_t code : column.codes) {
      checkpoint();
      if (code >= byCode.size()) refuse(ids.size(), "a code without a text");
      if (byCode[code] == TermId::Unbound) byCode[code] = valueOf(column.texts[code], ids.size());
      ids.push_back(byCode[code]);
    }
    return ids;
  }

 private:
  bool fits(double number) const {
    if (field_.type == checked::kFloat)
      return !std::isfinite(number) || std::abs(number) <= std::numeric_limits<float>::max();
    const double least = field_.type == checked::kUnsigned ? 0 : -0x1p31;
    return number >= least && number < least + 0x1p32 && number == std::trunc(number);
  }

  TermId valueOf(const std::string& text, size_t row) const {
    constexpr size_t kShownBytes = 40;
    const auto quoted = [&] { return fmt::format("the text `{}`", text.substr(0, kShownBytes)); };
    if (holdsNumbers(field_.type)) refuse(row, quoted());
    try {
      return ValueReader(values_, text).whole(field_.type);
    } catch (const BadFact& bad) {
      refuse(row, quoted(), bad.message);
    }
  }

  [[noreturn]] void refuse(size_t row, const std::string& cell, std::string help = {}) const {
    throw Error({.message = fmt::format("the column `{}` of `{}` is of type `{}`, but the row at "
                                        "index {} has {}",
                                        field_.name, relation_.name,
                                        values_.program.types[field_.type].name, row, cell),
                 .help = std::move(help)});
  }

  const checked::Relation& relation_;
  const checked::Field& field_;
  ValueMaker& values_;
};

template <class Number, class Convert>
std::vector<Number> numbersIn(const rt::StoredRelation& rows, size_t column,
                              const rt::Dictionary& dictionary, const Convert& convert) {
  std::vector<Number> numbers(rows.rows().count);
  for (size_t row = 0; row < numbers.size(); ++row) {
    checkpoint();
    numbers[row] = convert(dictionary.value(rows.at(row, column)).payload);
  }
  return numbers;
}

Texts textsIn(const rt::StoredRelation& rows, size_t column, const checked::Field& field,
              RowWriter& writer, size_t terms) {
  const std::vector<checked::Field> alone = {field};
  Texts found{.codes = std::vector<uint32_t>(rows.rows().count)};
  // By id, and from 1. Its pages cost nothing until they are touched.
  rt::Array<uint32_t> codes(terms, rt::Density::Sparse);
  for (size_t row = 0; row < found.codes.size(); ++row) {
    checkpoint();
    const TermId term = rows.at(row, column);
    if (codes[raw(term)] == 0) {
      writer.append(found.texts.emplace_back(), alone, {&term, 1});
      codes[raw(term)] = found.texts.size();
    }
    found.codes[row] = codes[raw(term)] - 1;
  }
  return found;
}

}  // namespace

void appendTable(const DatalogTable& table, const checked::Relation& relation, ValueMaker& values,
                 RowWords& rows) {
  if (table.rowCount == 0 && table.columns.empty()) return;
  const std::vector<const DatalogTable::Column*> columns = columnsFor(relation, table);
  const auto length = Overloaded{[](const Texts& cells) { return cells.codes.size(); },
                                 [](const auto& cells) { return cells.size(); }};
  for (const DatalogTable::Column* column : columns) {
    if (std::visit(length, column->cells) == table.rowCount) continue;
    throw Error({.message = fmt::format("the columns of the table for `{}` do not all have {}",
                                        relation.name, checked::countOf(table.rowCount, "row"))},
                Failure::Usage);
  }
  if (table.rowCount == 0) return;
  if (columns.empty()) return appendRow(rows, {});
  uint32_t* words = rows.extend(table.rowCount * columns.size());
  for (size_t column = 0; column < columns.size(); ++column) {
    const std::vector<TermId> ids =
        std::visit(ColumnReader(relation, column, values), columns[column]->cells);
    for (size_t row = 0; row < ids.size(); ++row)
      words[row * columns.size() + column] = raw(ids[row]);
  }
}

DatalogTable tableOf(const rt::StoredRelation& rows, const checked::Relation& relation,
                     const checked::Program& program, const rt::Dictionary& terms) {
  const checked::Channel plain{.name = relation.name, .place = relation.place};
  RowWriter writer(program, plain, terms);
  DatalogTable table{.rowCount = rows.rows().count};
  for (const checked::Field& field : relation.columns) {
    const size_t column = table.columns.size();
    auto& cells = table.columns.emplace_back(DatalogTable::Column{field.name}).cells;
    if (field.type == checked::kFloat) {
      cells = numbersIn<double>(rows, column, terms, [](int64_t bits) {
        return std::bit_cast<float>(static_cast<uint32_t>(bits));
      });
    } else if (holdsNumbers(field.type)) {
      cells = numbersIn<int64_t>(rows, column, terms, std::identity());
    } else {
      cells = textsIn(rows, column, field, writer, terms.size());
    }
  }
  return table;
}

}  // namespace datalog

DatalogTable DatalogTable::ofRows(const std::vector<std::vector<Cell>>& rows) {
  DatalogTable table{std::vector<Column>(rows.empty() ? 0 : rows.front().size()), rows.size()};
  for (const std::vector<Cell>& row : rows) {
    if (row.size() == table.columns.size()) continue;
    throw UsageError({.message = fmt::format("the row at index {} is not as long as the first",
                                             &row - rows.data())});
  }
  for (size_t column = 0; column < table.columns.size(); ++column) {
    std::vector<int64_t> integers;
    std::vector<double> numbers;
    Texts texts;
    const auto add = Overloaded{[&](int64_t integer) {
                                  integers.push_back(integer);
                                  numbers.push_back(static_cast<double>(integer));
                                },
                                [&](double number) { numbers.push_back(number); },
                                [&](const std::string& text) {
                                  texts.codes.push_back(texts.texts.size());
                                  texts.texts.push_back(text);
                                }};
    for (const std::vector<Cell>& row : rows) std::visit(add, row[column]);
    auto& cells = table.columns[column].cells;
    if (integers.size() == rows.size()) {
      cells = std::move(integers);
    } else if (numbers.size() == rows.size()) {
      cells = std::move(numbers);
    } else if (numbers.empty()) {
      cells = std::move(texts);
    } else {
      throw UsageError(
          {.message = fmt::format("the column at index {} mixes texts and numbers", column)});
    }
  }
  return table;
}

DatalogTable::Cell DatalogTable::at(size_t row, size_t column) const {
  return std::visit<Cell>(
      Overloaded{[&](const Texts& cells) { return cells.texts.at(cells.codes.at(row)); },
                 [&](const auto& cells) { return cells.at(row); }},
      columns.at(column).cells);
}

}  // namespace trivium

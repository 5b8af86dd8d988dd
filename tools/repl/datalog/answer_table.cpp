#include "tools/repl/datalog/answer_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "support/control/checkpoint.h"
#include "support/overloaded.h"

namespace trivium::cli {
namespace {

/// With the fewest digits that tell it from other floats, in a type that is written without quotes.
Term termOfFloat(double number) {
  const std::string xsd = "http://www.w3.org/2001/XMLSchema#";
  if (std::isnan(number)) return Term::typed("NaN", xsd + "double");
  if (std::isinf(number)) return Term::typed(number > 0 ? "INF" : "-INF", xsd + "double");
  const std::string digits = fmt::format("{}", static_cast<float>(number));
  if (digits.find('e') != std::string::npos) return Term::typed(digits, xsd + "double");
  return Term::typed(digits.find('.') == std::string::npos ? digits + ".0" : digits,
                     xsd + "decimal");
}

}  // namespace

Table asResult(const DatalogTable& answer) {
  Table table;
  table.rowCount = answer.rowCount;
  if (answer.columns.empty()) table.form = ResultForm::Boolean;
  const auto termOf = Overloaded{[](int64_t number) { return Term::integer(number); },
                                 [](double number) { return termOfFloat(number); },
                                 [](const std::string& text) { return Term::string(text); }};
  std::unordered_map<std::string, Table::Code> codes;
  for (size_t column = 0; column < answer.columns.size(); ++column) {
    const std::string& name = answer.columns[column].name;
    // A writer puts a `?` in front, but `?x` and `x` are two variables.
    const bool hasOwnMark =
        name.starts_with('?') &&
        std::ranges::count(answer.columns, name.substr(1), &DatalogTable::Column::name) == 0;
    table.columns.push_back({name.substr(hasOwnMark ? 1 : 0)});
    for (size_t row = 0; row < answer.rowCount; ++row) {
      checkpoint();
      const auto [known, isNew] =
          codes.try_emplace(std::visit(termOf, answer.at(row, column)).text());
      if (isNew) known->second = table.add(TermView(known->first));
      table.columns.back().cells.push_back(known->second);
    }
  }
  return table;
}

}  // namespace trivium::cli

#include "runtime/read/tables/value_table.h"

#include <algorithm>

#include "runtime/read/bytes/scan.h"
#include "runtime/read/tables/cell_types.h"

namespace trivium::rt {
namespace {

std::string variableCalled(std::string_view heading) {
  return std::string(heading.substr(heading.starts_with('?') || heading.starts_with('$') ? 1 : 0));
}

bool isUrl(std::string_view cell) {
  return isWholeIri(cell) && (cell.find("://") != std::string_view::npos ||
                              cell.starts_with("urn:") || cell.starts_with("mailto:"));
}
bool isInBrackets(std::string_view cell) {
  return cell.starts_with('<') && cell.ends_with('>') &&
         !hasByte(cell.substr(1, cell.size() - 2), kEscapedInIri);
}

bool isPrefixedName(std::string_view cell) {
  const auto belongs = [](char c) {
    return isAsciiNameCharacter(c) || (c & 0x80) != 0 || c == ':' || c == '.' || c == '%';
  };
  return std::ranges::count(cell, ':') == 1 &&
         (cell.front() == ':' || isAsciiLetter(cell.front())) && !cell.ends_with(':') &&
         std::ranges::all_of(cell, belongs);
}

std::string spellingOfNode(std::string_view cell) {
  if (isInBrackets(cell) || (isPrefixedName(cell) && !isUrl(cell))) return std::string(cell);
  if (isWholeIri(cell)) return Term::iri(cell).text();
  std::string encoded, name = ":";
  appendEncoded(encoded, cell);
  for (const char c : encoded) {
    const bool needsEscape = !isAsciiNameCharacter(c) && (c & 0x80) == 0 && c != ':' && c != '%';
    name.append(needsEscape ? "\\" : "").append(1, c);
  }
  return name;
}

std::vector<std::string> splitAtTabs(std::string_view line) {
  std::vector<std::string> cells(1);
  for (const char c : line)
    c == '\t' ? static_cast<void>(cells.emplace_back()) : cells.back().push_back(c);
  return cells;
}

}  // namespace

ValueTable valuesIn(DelimitedTable table, const TableOptions& options, const Warn& warn) {
  TableOptions named{.nodes = options.nodes};
  named.nodes.insert(named.nodes.end(), options.subjects.begin(), options.subjects.end());
  std::vector<ColumnType> types = typesOf(table, named, warn);
  std::vector<bool> holdsIris(types.size(), true);
  table.forEachRow([&](std::span<const Field> fields, std::string_view /*row*/) {
    for (size_t at = 0; at < fields.size(); ++at) {
      const std::string_view cell = fields[at].trimmed();
      if (!cell.empty() && !isUrl(cell) && !isInBrackets(cell) && !isPrefixedName(cell))
        holdsIris[at] = false;
    }
  });
  ValueTable values{table.name()};
  std::ranges::transform(table.columns(), std::back_inserter(values.variables), variableCalled);
  table.forEachRow([&](std::span<const Field> fields, std::string_view /*row*/) {
    std::vector<std::string>& row = values.rows.emplace_back(types.size());
    for (size_t at = 0; at < fields.size(); ++at) {
      const std::string_view cell = fields[at].trimmed();
      if (cell.empty()) continue;
      if (holdsIris[at] || types[at] == ColumnType::Node) {
        row[at] = spellingOfNode(cell);
      } else {
        appendCell(row[at], types[at] == ColumnType::String ? table.stringIn(fields[at]) : cell,
                   types[at]);
      }
    }
  });
  return values;
}

ValueTable termsInResults(TextWindow& window, std::string name) {
  while (window.slide(0)) {
  }
  ValueTable values{std::move(name)};
  for (std::string_view rest = window.text(); !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(line.size() + (rest.substr(line.size()).starts_with("\r\n") ? 2 : 1));
    std::vector<std::string> cells = splitAtTabs(line);
    if (values.variables.empty()) {
      std::ranges::transform(cells, std::back_inserter(values.variables), variableCalled);
    } else if (cells.size() > values.variables.size()) {
      throw window.mistake(line, "this row has more cells than the header",
                           "write a tab in a string as `\\t`");
    } else if (!line.empty()) {
      cells.resize(values.variables.size());
      values.rows.push_back(std::move(cells));
    }
  }
  return values;
}

}  // namespace trivium::rt

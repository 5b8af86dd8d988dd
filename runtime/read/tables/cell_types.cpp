#include "runtime/read/tables/cell_types.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/read/bytes/scan.h"
#include "runtime/terms/temporal.h"
#include "support/iri.h"
#include "support/text.h"
#include "support/vocabulary.h"

namespace trivium::rt {
namespace {

/// The ways in which a cell can be read, as bits.
constexpr uint32_t kInteger = 1 << 0;
constexpr uint32_t kDecimal = 1 << 1;
constexpr uint32_t kDouble = 1 << 2;
constexpr uint32_t kBoolean = 1 << 3;
constexpr uint32_t kDate = 1 << 4;
constexpr uint32_t kDateTime = 1 << 5;
/// The rest depend on where the file comes from.
constexpr uint32_t kLocalNumber = 1 << 6;
constexpr uint32_t kLocalDate = 1 << 7;
constexpr uint32_t kWholeOrThousands = 1 << 8;

size_t digitsAt(std::string_view text) {
  return std::ranges::find_if_not(text, isAsciiDigit) - text.begin();
}
bool isAmong(std::string_view text, std::initializer_list<std::string_view> words) {
  constexpr size_t kLongestWord = 9;
  return text.size() <= kLongestWord && std::ranges::count(words, asciiLower(text)) > 0;
}
bool standsForNothing(std::string_view cell) {
  return isAmong(cell, {"na", "n/a", "#n/a", "null", "none", "nan", "-", "?", "\\n"});
}

uint32_t readingsAsNumber(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const size_t whole = digitsAt(cell);
  const bool startsWithZero = cell.starts_with('0');
  if (whole > 1 && startsWithZero) return 0;
  cell.remove_prefix(whole);
  if (cell.empty())
    return whole > 0 ? kInteger | kDecimal | kDouble | kLocalNumber | kWholeOrThousands : 0;
  const size_t fraction = cell.starts_with('.') ? digitsAt(cell.substr(1)) : 0;
  if (fraction > 0) cell.remove_prefix(fraction + 1);
  if (whole + fraction == 0) return isAmong(cell, {"inf"}) ? kDouble : 0;
  if (cell.empty())
    return kDecimal | kDouble | kLocalNumber |
           (fraction == 3 && whole <= 3 && !startsWithZero ? kWholeOrThousands : 0);
  if (cell.front() != 'e' && cell.front() != 'E') return 0;
  cell.remove_prefix(cell.substr(1).starts_with('+') || cell.substr(1).starts_with('-') ? 2 : 1);
  return !cell.empty() && cell.size() <= 3 && digitsAt(cell) == cell.size() ? kDouble : 0;
}

/// With a `T` and with seconds, which spreadsheets leave out.
std::string asDateTime(std::string_view cell) {
  constexpr size_t kDateLength = 10, kMinutesEnd = 16;
  std::string text(cell);
  if (text.size() < kMinutesEnd) return text;
  if (text[kDateLength] == ' ') text[kDateLength] = 'T';
  if (text.size() == kMinutesEnd || text[kMinutesEnd] != ':') text.insert(kMinutesEnd, ":00");
  return text;
}

/// Such as `1/2/2024`, `01.02.24` or `2024/01/02`, with or without a time.
bool isLocalDate(std::string_view cell) {
  std::array<size_t, 3> digits{};
  const char sign = cell.size() > digitsAt(cell) ? cell[digitsAt(cell)] : ' ';
  for (size_t& count : digits) {
    count = digitsAt(cell);
    cell.remove_prefix(count);
    if (&count == &digits.back()) break;
    if (!cell.starts_with(sign)) return false;
    cell.remove_prefix(1);
  }
  const bool hasYear = digits[0] == 4 || digits[2] == 4 ||
                       (digits[2] == 2 && (sign == '/' || digits[0] + digits[1] == 4));
  return (sign == '/' || sign == '.' || sign == '-') && hasYear && std::ranges::min(digits) > 0 &&
         digits[1] <= 2 && std::min(digits[0], digits[2]) <= 2 &&
         (cell.empty() || cell.starts_with(' '));
}

/// Such as `1 Feb 2024`, `01-Feb-24` or `February 1, 2024`.
bool namesMonth(std::string_view cell) {
  constexpr size_t kLongest = 18, kLeastDigits = 3, kMostDigits = 6, kShortName = 3;
  const size_t digits = cell.size() <= kLongest ? std::ranges::count_if(cell, isAsciiDigit) : 0;
  if (digits < kLeastDigits || digits > kMostDigits || !isAsciiDigit(cell.back())) return false;
  const size_t name = std::ranges::find_if(cell, isAsciiLetter) - cell.begin();
  return isAmong(cell.substr(name, kShortName), {"jan", "feb", "mar", "apr", "may", "jun", "jul",
                                                 "aug", "sep", "oct", "nov", "dec"}) &&
         std::ranges::count_if(cell, [](char c) { return c == ' ' || c == '-'; }) == 2;
}

/// Such as `1,5`, `1.234,50`, `1 234`, `12%` or `$5`.
bool isLocalNumber(std::string_view cell) {
  size_t digits = 0, signs = 0;
  for (size_t at = cell.starts_with('-') ? 1 : 0; at < cell.size();) {
    const char32_t code = nextCodePoint(cell, at);
    if (code >= '0' && code <= '9') {
      ++digits;
    } else if (code >= U'０' && code <= U'９') {
      ++digits;
      ++signs;
    } else if (std::u32string_view(U",' \u00A0\u202F\u2019\u2212%$€£").find(code) !=
               std::u32string_view::npos) {
      ++signs;
    } else if (code != '.') {
      return false;
    }
  }
  return digits > 0 && signs > 0;
}

uint32_t readingsOf(std::string_view cell) {
  if (const uint32_t readings = readingsAsNumber(cell)) return readings;
  if (isAmong(cell, {"true", "false"})) return kBoolean;
  if (isAsciiDigit(cell.front())) {
    if (parseMoment(cell, Kind::Date)) return kDate | kLocalDate;
    if (parseMoment(asDateTime(cell), Kind::DateTime)) return kDateTime | kLocalDate;
    if (isLocalDate(cell)) return kLocalDate;
  }
  if (namesMonth(cell)) return kLocalDate;
  return isLocalNumber(cell) ? kLocalNumber : 0;
}

/// What the cells of a column have in common so far.
struct ColumnSurvey {
  struct Example {
    std::string cell;
    std::string_view row;
  };

  void add(std::string_view cell, std::string_view row) {
    if (readings == 0 || cell.empty()) return;
    const uint32_t own = readingsOf(cell);
    if (own == 0) {
      if (!gap) gap = {std::string(cell), row};
      strays += standsForNothing(cell) ? 0 : 1;
      // Leading zeros are meant, as in a code.
      if (strays > 1 + cells / kCellsPerStray || digitsAt(cell) == cell.size()) readings = 0;
      return;
    }
    wholes += (own & kInteger) != 0 ? 1 : 0;
    readings &= own;
    ++cells;
    if (!local && (own & (kDouble | kBoolean | kDate | kDateTime)) == 0)
      local = {std::string(cell), row};
    if (!fraction && (own & kInteger) == 0) fraction = {std::string(cell), row};
  }

  ColumnType type() const {
    constexpr uint32_t kTypes = kLocalNumber - 1;
    if (gap || (readings & kTypes) == 0) return ColumnType::String;
    return static_cast<ColumnType>(std::countr_zero(readings));
  }

  uint32_t readings = ~0U;
  /// With fewer cells of one type for each that has none, the column is plainly one of text.
  static constexpr size_t kCellsPerStray = 3;
  size_t cells = 0, strays = 0, wholes = 0;
  /// The first cell that has no type, that only a locale explains, and that is no
  /// integer.
  std::optional<Example> gap, local, fraction;
};

void warnOfDoubt(const DelimitedTable& table, const std::string& column, const ColumnSurvey& survey,
                 const Warn& warn) {
  const auto say = [&](const ColumnSurvey::Example& example, std::string_view outcome,
                       std::string_view cause, std::string_view help) {
    warn(table.warningAt(example.row,
                         fmt::format("the column `{}` is read as {}, {}", column, outcome,
                                     fmt::format(fmt::runtime(cause), example.cell)),
                         fmt::format("{}, or convert it with `--rules`", help)));
  };
  if (survey.readings == 0 || survey.cells == 0 ||
      survey.strays * ColumnSurvey::kCellsPerStray > survey.cells)
    return;
  if (survey.local && (survey.readings & kLocalDate) != 0) {
    say(*survey.local, "strings",
        "as the way in which `{}` gives day and month depends on the country",
        "save dates as in 2024-12-31");
  } else if (survey.local && (survey.readings & kLocalNumber) != 0) {
    say(*survey.local, "strings", "as `{}` may have a decimal comma, grouped digits or a unit",
        "save plain numbers as in 1234.5");
  } else if (survey.gap) {
    say(*survey.gap, "strings", "as it has the cell `{}`",
        survey.strays > 0 ? "correct that cell" : "leave a cell empty where a value is missing");
  } else if (survey.fraction && (survey.readings & kWholeOrThousands) != 0 &&
             (table.separator() == ';' || survey.wholes > 0)) {
    say(*survey.fraction, "decimals", "though the point in `{}` may group thousands",
        "save numbers without grouping");
  }
}

}  // namespace

std::vector<ColumnType> typesOf(DelimitedTable& table, const TableOptions& options,
                                const Warn& warn) {
  const std::vector<std::string>& columns = table.columns();
  const auto namesNodes = [&](const std::string& column) {
    const auto subject = std::ranges::find_first_of(options.subjects, columns);
    return std::ranges::count(options.nodes, column) > 0 ||
           (subject != options.subjects.end() && *subject == column);
  };
  std::vector<ColumnSurvey> surveys(columns.size());
  for (size_t at = 0; at < columns.size(); ++at) {
    if (namesNodes(columns[at])) surveys[at].readings = 0;
  }
  size_t shortRows = 0;
  std::string_view firstShortRow, lastRow;
  table.forEachRow([&](std::span<const Field> fields, std::string_view row) {
    for (size_t at = 0; at < fields.size(); ++at) surveys[at].add(fields[at].trimmed(), row);
    if (fields.size() < columns.size() && shortRows++ == 0) firstShortRow = row;
    lastRow = row;
  });
  if (RowSplitter last(lastRow, table.separator());
      last.next() && isAmong(last.fields().front().trimmed(), {"total", "totals", "sum"}))
    warn(table.warningAt(lastRow, "this looks like a row of totals, and is loaded as data",
                         "remove it, if it is none"));
  if (shortRows > 0) {
    warn(table.warningAt(
        firstShortRow,
        fmt::format("{} fewer cells than the header, and the last are taken to be empty",
                    shortRows == 1 ? "this row has"
                                   : fmt::format("this row and {} more have", shortRows - 1)),
        "remove a row that is no data, such as a total or a note"));
  }
  std::vector<ColumnType> types;
  for (size_t at = 0; at < columns.size(); ++at) {
    warnOfDoubt(table, columns[at], surveys[at], warn);
    types.push_back(namesNodes(columns[at]) ? ColumnType::Node : surveys[at].type());
  }
  return types;
}

void appendCell(std::string& out, std::string_view cell, ColumnType type) {
  switch (type) {
    case ColumnType::Integer: return appendTyped(out, cell, xsd::kInteger);
    case ColumnType::Decimal: return appendTyped(out, cell, xsd::kDecimal);
    case ColumnType::Double:
      return appendTyped(out, isAsciiLetter(cell.back()) ? asciiUpper(cell) : std::string(cell),
                         xsd::kDouble);
    case ColumnType::Boolean: return appendTyped(out, asciiLower(cell), xsd::kBoolean);
    case ColumnType::Date: return appendTyped(out, cell, xsd::kDate);
    case ColumnType::DateTime: return appendTyped(out, asDateTime(cell), xsd::kDateTime);
    default: return appendString(out, cell);
  }
}

bool isWholeIri(std::string_view name) {
  return isAbsoluteIri(name) && !hasByte(name, kEscapedInIri);
}

void appendEncoded(std::string& out, std::string_view name) {
  const auto needsEncoding = [](ByteVector b) {
    return kEscapedInIri(b) | (b == '%') | (b == '[') | (b == ']') | (b == 0x7F);
  };
  for (size_t at = findFirst(name, needsEncoding); at < name.size();
       at = findFirst(name, needsEncoding)) {
    out.append(name.substr(0, at))
        .append(fmt::format("%{:02X}", static_cast<unsigned char>(name[at])));
    name.remove_prefix(at + 1);
  }
  out.append(name);
}

void appendName(std::string& out, std::string_view name, std::string_view prefix) {
  if (isWholeIri(name)) return appendIri(out, name);
  appendIri(out, prefix);
  out.pop_back();
  appendEncoded(out, name);
  out += '>';
}

}  // namespace trivium::rt

// Results cross by column, as whole arrays.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <bit>
#include <unordered_map>
#include <utility>

#include "python/native/bindings.h"
#include "support/term_text.h"
#include "trivium/table.h"

namespace trivium::python {
namespace {

template <class T>
nb::bytes bytesOf(const std::vector<T>& items) {
  return nb::bytes(items.data(), items.size() * sizeof(T));
}

template <class Use>
auto withContentOf(TermView term, const Use& use) {
  if (term.isBlank() || term.isTriple()) return use(term.text());
  const std::string_view escaped = escapedContentOf(term.text());
  return hasEscape(escaped) ? use(term.content()) : use(escaped);
}

/// The codes in a NumPy array of 64-bit numbers, none of which may be that of unbound.
std::span<const int64_t> codesIn(const nb::bytes& array, const Table& table) {
  const std::span codes(static_cast<const int64_t*>(array.data()), array.size() / sizeof(int64_t));
  for (const int64_t code : codes) {
    if (code <= 0 || std::cmp_greater_equal(code, table.codeCount())) throw nb::index_error();
  }
  return codes;
}

/// Their contents as Arrow holds strings: where each starts and the last ends, and the bytes.
nb::tuple stringsOf(const Table& table, const nb::bytes& array) {
  const std::span<const int64_t> codes = codesIn(array, table);
  size_t mostBytes = 0;
  for (const int64_t code : codes) mostBytes += table.term(code).text().size();
  const nb::bytes bytes(nullptr, mostBytes);
  char* const start = PyBytes_AsString(bytes.ptr());
  std::vector<int64_t> starts = {0};
  starts.reserve(codes.size() + 1);
  for (const int64_t code : codes) {
    starts.push_back(withContentOf(table.term(code), [&](std::string_view content) {
      return copyText(content, start + starts.back()) - start;
    }));
  }
  std::fill(start + starts.back(), start + mostBytes, '\0');
  return nb::make_tuple(bytesOf(starts), bytes);
}

/// None unless all are points in time, and alike. Otherwise their microseconds, whether they are
/// dates, and whether they have a zone.
nb::object timesOf(const Table& table, const nb::bytes& array) {
  std::vector<int64_t> microseconds;
  std::optional<PointInTime> first;
  for (const int64_t code : codesIn(array, table)) {
    const std::optional<PointInTime> time = pointInTimeOf(table.term(code));
    if (!first) first = time;
    if (!time || time->isDate != first->isDate || time->hasZone != first->hasZone)
      return nb::none();
    microseconds.push_back(time->microseconds);
  }
  if (!first) return nb::none();
  return nb::make_tuple(bytesOf(microseconds), first->isDate, first->hasZone);
}

/// By code. That of an unbound cell gives None.
nb::list contentsOf(const Table& table) {
  nb::list contents;
  contents.append(nb::none());
  for (Table::Code code = 1; code < table.codeCount(); ++code)
    contents.append(withContentOf(table.term(code), textOf));
  return contents;
}

/// The items of a NumPy array of objects.
class Objects {
 public:
  explicit Objects(nb::handle array) {
    if (PyObject_GetBuffer(array.ptr(), &view_, PyBUF_CONTIG | PyBUF_FORMAT) != 0)
      nb::raise_python_error();
    if (std::string_view(view_.format) == "O") return;
    PyBuffer_Release(&view_);
    throw nb::type_error("expected an array of objects");
  }
  Objects(const Objects&) = delete;
  Objects& operator=(const Objects&) = delete;
  ~Objects() { PyBuffer_Release(&view_); }

  std::span<PyObject*> items() const {
    return {static_cast<PyObject**>(view_.buf), static_cast<size_t>(view_.len / view_.itemsize)};
  }

 private:
  Py_buffer view_{};
};

/// Fills `cells` with the object for each code of a column. Counting a reference misses the cache,
/// so this fetches ahead, which NumPy's `take` does not.
void spread(const Table& table, size_t column, nb::handle byCode, nb::handle cells) {
  constexpr size_t kAhead = 16;
  const std::vector<Table::Code>& codes = table.columns.at(column).cells;
  const Objects source(byCode), target(cells);
  const std::span<PyObject*> from = source.items(), to = target.items();
  if (from.size() != table.codeCount() || to.size() != codes.size()) throw nb::index_error();
  for (size_t at = 0; at < codes.size(); ++at) {
    if (at + 2 * kAhead < codes.size()) {
      __builtin_prefetch(static_cast<const void*>(&from[codes[at + 2 * kAhead]]));
      __builtin_prefetch(from[codes[at + kAhead]]);
    }
    Py_XDECREF(std::exchange(to[at], Py_XNewRef(from[codes[at]])));
  }
}

/// By code: which alternative of LiteralValue it is, and its 64 bits.
nb::tuple valuesOf(const Table& table) {
  std::vector<uint8_t> kinds(table.codeCount());
  std::vector<int64_t> bits(table.codeCount());
  for (Table::Code code = 1; code < table.codeCount(); ++code) {
    const LiteralValue value = literalValueOf(table.term(code));
    kinds[code] = value.index();
    if (const auto* truth = std::get_if<bool>(&value)) bits[code] = *truth ? 1 : 0;
    if (const auto* integer = std::get_if<int64_t>(&value)) bits[code] = *integer;
    if (const auto* real = std::get_if<double>(&value)) bits[code] = std::bit_cast<int64_t>(*real);
  }
  return nb::make_tuple(bytesOf(kinds), bytesOf(bits));
}

/// Of the kind `uri`, `bnode` or `literal`, the content, and a language or else a datatype. A
/// triple term is those of its subject, its predicate and its object in a row.
Term termOf(std::span<const std::string> parts) {
  constexpr size_t kPlain = 3;
  if (parts.size() < kPlain) throw nb::index_error();
  if (parts.size() > 2 * kPlain)
    return Term::triple(termOf(parts.first(kPlain)), termOf(parts.subspan(kPlain, kPlain)),
                        termOf(parts.subspan(2 * kPlain)));
  if (parts[0] == "uri") return Term::iri(parts[1]);
  if (parts[0] == "bnode") return Term::blank(parts[1]);
  const std::string& qualifier = parts[2];
  if (qualifier.empty()) return Term::string(parts[1]);
  return qualifier.front() == '@' ? Term::tagged(parts[1], qualifier.substr(1))
                                  : Term::typed(parts[1], qualifier);
}

using Cell = std::optional<std::vector<std::string>>;

Table tableOf(const std::vector<std::string>& names, const std::vector<std::vector<Cell>>& rows) {
  Table table;
  table.rowCount = rows.size();
  std::unordered_map<std::string, Table::Code> codes;
  for (size_t column = 0; column < names.size(); ++column) {
    std::vector<Table::Code>& cells =
        table.columns.emplace_back(Table::Column{names[column]}).cells;
    for (const std::vector<Cell>& row : rows) {
      cells.push_back(Table::kUnbound);
      if (!row.at(column)) continue;
      const auto [known, isNew] = codes.try_emplace(termOf(*row[column]).text());
      if (isNew) known->second = table.add(TermView(known->first));
      cells.back() = known->second;
    }
  }
  return table;
}

/// The text, and warnings of what the format cannot hold.
nb::tuple written(Table table, const std::vector<std::string>& names, const std::string& format,
                  size_t rows) {
  table.rowCount = std::min(table.rowCount, rows);
  for (size_t i = 0; i < table.columns.size(); ++i) table.columns[i].name = names.at(i);
  std::string text;
  nb::list warnings;
  table.write({.format = format,
               .write = [&](std::string_view piece) { text += piece; },
               .warn = [&](const Diagnostic& loss) { warnings.append(textOf(render(loss))); }});
  return nb::make_tuple(textOf(text), warnings);
}

}  // namespace

nb::str textOf(std::string_view bytes) {
  PyObject* text =
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace");
  if (text == nullptr) nb::raise_python_error();
  return nb::steal<nb::str>(text);
}

void bindTables(nb::module_& module) {
  nb::class_<Table>(module, "Table")
      .def_prop_ro("form", [](const Table& table) { return static_cast<int>(table.form); })
      .def_ro("row_count", &Table::rowCount)
      .def("names",
           [](const Table& table) {
             nb::list names;
             for (const Table::Column& column : table.columns) names.append(textOf(column.name));
             return names;
           })
      .def("column",
           [](const Table& table, size_t number) {
             const Table::Column& column = table.columns.at(number);
             return nb::make_tuple(bytesOf(column.cells), bytesOf(column.pathStarts));
           })
      .def("contents", contentsOf)
      .def("spread", spread)
      .def("strings", stringsOf)
      .def("times", timesOf)
      .def("values", valuesOf)
      .def("write", written);
  module.def("table_of", tableOf);
}

}  // namespace trivium::python

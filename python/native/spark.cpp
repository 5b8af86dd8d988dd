// What trivium.spark needs, on the driver and on the executors. Terms are their N-Triples texts.

#include <nanobind/stl/array.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>

#include <unordered_map>

#include "python/native/request.h"
#include "trivium/sql.h"
#include "trivium/table_writer.h"

namespace trivium::python {
namespace {

DataSummary summaryIn(nb::handle record) {
  DataSummary summary{.prefixes = field<Prefixes>(record, "prefixes"),
                      .schema = field<std::string>(record, "schema")};
  using Counts = std::tuple<std::string, bool, uint64_t, uint64_t, uint64_t>;
  for (const auto& [term, isNamed, triples, subjects, objects] :
       field<std::vector<Counts>>(record, "predicates"))
    summary.predicates.push_back({term, isNamed, triples, subjects, objects});
  using Reduction = std::tuple<std::string, std::string, std::string, std::optional<uint64_t>>;
  if (const auto reductions = field<std::optional<std::vector<Reduction>>>(record, "reductions")) {
    summary.reductions.emplace();
    for (const auto& [ends, predicate, partner, rows] : *reductions)
      (*summary.reductions)[{ends, predicate, partner}] = rows;
  }
  return summary;
}

std::string programFor(nb::handle record, nb::handle summary, nb::handle plan) {
  Request request(record);
  request.options.format = field<bool>(plan, "as_rdf") ? "nt" : "";
  request.options.optimize = field<bool>(plan, "optimize");
  return sqlProgram(request.source, request.options, summaryIn(summary), sqlOptionsIn(plan),
                    choiceIn(plan, "format", explainFormatNames()).value());
}

nb::list keysOf(const TermTexts& terms, bool isReversed) {
  nb::list keys;
  for (const std::string& key : sortKeysOf(terms, isReversed))
    keys.append(nb::bytes(key.data(), key.size()));
  return keys;
}

std::array<TermTexts, 4> quadsIn(const std::string& name, const std::string& syntax,
                                 const nb::bytes& lines) {
  return readLines({.path = name,
                    .syntax = syntax,
                    .encoding = "utf-8",
                    .content = std::string(lines.c_str(), lines.size())});
}

/// Spells one result, a batch of rows at a time.
class Writer {
 public:
  using Row = std::vector<std::optional<std::variant<std::string, TermTexts>>>;

  explicit Writer(nb::handle record) {
    empty_.form = choiceIn<ResultForm>(record, "form",
                                       {{"solutions", ResultForm::Solutions},
                                        {"boolean", ResultForm::Boolean},
                                        {"triples", ResultForm::Triples}})
                      .value();
    empty_.prefixes = field<Prefixes>(record, "prefixes");
    for (const auto& [name, holdsPaths] :
         field<std::vector<std::tuple<std::string, bool>>>(record, "columns"))
      empty_.columns.push_back(
          {.name = name, .pathStarts = std::vector<uint64_t>(holdsPaths ? 1 : 0)});
    writer_.emplace(
        empty_,
        WriteOptions{.format = field<std::string>(record, "format"),
                     .terminalWidth = field<std::optional<size_t>>(record, "width"),
                     .colour = field<bool>(record, "colour"),
                     .write = [this](std::string_view piece) { text_ += piece; },
                     .warn = [this](const Diagnostic& loss) { warnings_ += render(loss); }});
  }

  nb::bytes add(const std::vector<Row>& rows) {
    Table table = empty_;
    table.rowCount = rows.size();
    std::unordered_map<std::string, Table::Code> codes = {{"", Table::kUnbound}};
    for (size_t i = 0; i < table.columns.size(); ++i) {
      Table::Column& column = table.columns[i];
      const auto append = [&](const std::string& text) {
        const auto [known, isNew] = codes.try_emplace(text);
        if (isNew) known->second = table.add(TermView(text));
        column.cells.push_back(known->second);
      };
      for (const Row& row : rows) {
        if (!column.holdsPaths()) {
          append(row.at(i) ? std::get<std::string>(*row[i]) : "");
          continue;
        }
        std::ranges::for_each(std::get<TermTexts>(row.at(i).value()), append);
        column.pathStarts.push_back(column.cells.size());
      }
    }
    writer_->add(table);
    return taken();
  }

  std::tuple<nb::bytes, std::string> finish() {
    writer_->finish();
    return {taken(), warnings_};
  }

 private:
  nb::bytes taken() {
    const std::string text = std::exchange(text_, {});
    return nb::bytes(text.data(), text.size());
  }

  Table empty_;
  std::string text_, warnings_;
  std::optional<TableWriter> writer_;
};

}  // namespace

void bindSpark(nb::module_& module) {
  bindSparkDatalog(module);
  module.def("sql_program", programFor);
  module.def("call", callOnRows);
  module.def("fold", foldGroups);
  module.def("sort_keys", keysOf);
  module.def("read_lines", quadsIn);
  nb::class_<Writer>(module, "Writer")
      .def(nb::init<nb::handle>())
      .def("add", &Writer::add)
      .def("finish", &Writer::finish);
}

}  // namespace trivium::python

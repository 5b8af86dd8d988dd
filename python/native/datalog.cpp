// Datalog programs. Relations cross by column, in the form that _relations.py describes.

#include <array>
#include <cstring>

#include "python/native/request.h"
#include "python/native/task.h"
#include "support/overloaded.h"

namespace trivium::python {
namespace {

/// A symbol is any bytes, and no two may become one string.
constexpr const char* kLossless = "surrogateescape";

template <class Item>
std::vector<Item> itemsIn(nb::handle array) {
  const auto bytes = nb::cast<nb::bytes>(array);
  std::vector<Item> items(bytes.size() / sizeof(Item));
  if (!items.empty()) std::memcpy(items.data(), bytes.data(), items.size() * sizeof(Item));
  return items;
}

template <class Item>
nb::bytes arrayOf(const std::vector<Item>& items) {
  return nb::bytes(items.data(), items.size() * sizeof(Item));
}

std::string symbolIn(nb::handle text) {
  const auto bytes =
      nb::steal<nb::bytes>(PyUnicode_AsEncodedString(text.ptr(), "utf-8", kLossless));
  if (!bytes.is_valid()) nb::raise_python_error();
  return {bytes.c_str(), bytes.size()};
}

DatalogTable::Column columnIn(std::string name, const nb::tuple& cells) {
  const auto format = nb::cast<std::string>(cells[0]);
  if (format == "q") return {std::move(name), itemsIn<int64_t>(cells[1])};
  if (format == "d") return {std::move(name), itemsIn<double>(cells[1])};
  DatalogTable::Texts texts{.codes = itemsIn<uint32_t>(cells[1])};
  for (const nb::handle text : nb::cast<nb::list>(cells[2])) texts.texts.push_back(symbolIn(text));
  return {std::move(name), std::move(texts)};
}

nb::tuple cellsOf(const DatalogTable& table, size_t column) {
  const auto ofTexts = [](const DatalogTable::Texts& cells) {
    nb::list texts;
    for (const std::string& text : cells.texts) {
      const auto decoded =
          nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), kLossless));
      if (!decoded.is_valid()) nb::raise_python_error();
      texts.append(decoded);
    }
    return nb::make_tuple("I", arrayOf(cells.codes), texts);
  };
  return std::visit(Overloaded{[](const std::vector<int64_t>& cells) {
                                 return nb::make_tuple("q", arrayOf(cells), nb::list());
                               },
                               [](const std::vector<double>& cells) {
                                 return nb::make_tuple("d", arrayOf(cells), nb::list());
                               },
                               ofTexts},
                    table.columns.at(column).cells);
}

Task prepareProgram(nb::handle record, nb::handle limits) {
  using Names = std::vector<std::string>;
  const Source source{field<std::string>(record, "name"), field<std::string>(record, "text")};
  const DatalogOptions options{.factFolder = field<Text>(record, "fact_folder"),
                               .includeFolders = field<Names>(record, "include_folders"),
                               .macros = field<Names>(record, "macros"),
                               .isLegacy = field<bool>(record, "legacy"),
                               .threads = field<std::optional<unsigned>>(record, "threads")};
  return {limitsIn(limits), [=](Task::Channel& channel) {
            DatalogProgram program(source, options);
            for (const Diagnostic& warning : program.warnings()) channel.warn(warning);
            channel.deliver(std::move(program));
          }};
}

/// Of each: its name, the names and kinds of its columns, and whether it is an input and an output.
nb::list relationsOf(const DatalogProgram& program) {
  constexpr std::array kKinds = {"number", "unsigned", "float", "symbol", "record", "ADT"};
  nb::list all;
  for (const DatalogRelation& relation : program.relations()) {
    nb::list columns;
    for (const auto& [name, kind] : relation.columns)
      columns.append(nb::make_tuple(name, kKinds.at(static_cast<size_t>(kind))));
    all.append(nb::make_tuple(relation.name, columns, relation.inputs > 0, relation.isOutput));
  }
  return all;
}

std::shared_ptr<DatalogFacts> factsIn(const nb::list& records) {
  auto facts = std::make_shared<DatalogFacts>();
  for (const nb::handle record : records) {
    DatalogTable& table = (*facts)[field<std::string>(record, "relation")];
    table.rowCount = field<size_t>(record, "row_count");
    for (const auto [name, cells] : field<nb::dict>(record, "columns"))
      table.columns.push_back(columnIn(nb::cast<std::string>(name), nb::cast<nb::tuple>(cells)));
  }
  return facts;
}

Task proveFact(const DatalogProgram& program, const std::string& fact, const nb::list& records,
               nb::handle limits) {
  return {limitsIn(limits), [program, fact, facts = factsIn(records)](Task::Channel& channel) {
            channel.deliver(program.why({"<fact>", fact}, *facts, &channel.control));
          }};
}

Task evaluateProgram(const DatalogProgram& program, const nb::list& records, nb::handle limits) {
  return {limitsIn(limits), [program, facts = factsIn(records)](Task::Channel& channel) {
            channel.deliver(program.evaluate(*facts, &channel.control));
          }};
}

Task startLiveModel(const DatalogProgram& program, const nb::list& records, nb::handle limits) {
  return {limitsIn(limits), [program, facts = factsIn(records)](Task::Channel& channel) {
            channel.deliver(program.live(*facts, &channel.control));
          }};
}

Task changeFacts(const LiveDatalogModel& model, const nb::list& added, const nb::list& removed,
                 nb::handle limits) {
  const auto inputs = std::make_shared<DatalogChange>(
      DatalogChange{std::move(*factsIn(added)), std::move(*factsIn(removed))});
  return {limitsIn(limits), [model, inputs](Task::Channel& channel) {
            channel.deliver(LiveDatalogModel(model).change(*inputs, &channel.control));
          }};
}

nb::dict tablesIn(const DatalogFacts& facts) {
  nb::dict tables;
  for (const auto& [name, table] : facts)
    tables[name.c_str()] = nb::cast(table, nb::rv_policy::copy);
  return tables;
}

template <class Model>
Task tableOfModel(const Model& model, const std::string& relation, nb::handle limits) {
  return {limitsIn(limits), [model, relation](Task::Channel& channel) {
            channel.deliver(model.table(relation, &channel.control));
          }};
}

}  // namespace

void bindDatalog(nb::module_& module) {
  nb::class_<DatalogTable>(module, "Relation")
      .def_ro("row_count", &DatalogTable::rowCount)
      .def("column", cellsOf);
  nb::class_<DatalogModel>(module, "Model")
      .def("size",
           [](const DatalogModel& model, const std::string& name) { return model.size(name); })
      .def("table", tableOfModel<DatalogModel>);
  nb::class_<DatalogChange>(module, "Change").def("tables", [](const DatalogChange& change) {
    return nb::make_tuple(tablesIn(change.added), tablesIn(change.removed));
  });
  nb::class_<LiveDatalogModel>(module, "LiveModel")
      .def(
          "size",
          [](const LiveDatalogModel& model, const std::string& name) { return model.size(name); },
          nb::call_guard<nb::gil_scoped_release>())
      .def("table", tableOfModel<LiveDatalogModel>)
      .def("change", changeFacts);
  nb::class_<DatalogProgram>(module, "Datalog")
      .def("relations", relationsOf)
      .def("evaluate", evaluateProgram)
      .def("live", startLiveModel)
      .def("why", proveFact);
  module.def("datalog", prepareProgram);
}

}  // namespace trivium::python

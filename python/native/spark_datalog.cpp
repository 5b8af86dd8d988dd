// What trivium.spark.datalog needs.

#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>

#include "python/native/request.h"
#include "trivium/sql_datalog.h"

namespace trivium::python {
namespace {

SqlDatalog programIn(nb::handle record) {
  return SqlDatalog({field<std::string>(record, "name"), field<std::string>(record, "text")},
                    {.factFolder = field<Text>(record, "fact_dir"),
                     .outputFolder = field<Text>(record, "output_dir"),
                     .includeFolders = field<std::vector<std::string>>(record, "include_dirs"),
                     .macros = field<std::vector<std::string>>(record, "macros"),
                     .preprocesses = field<bool>(record, "preprocesses"),
                     .isLegacy = field<bool>(record, "is_legacy")},
                    field<bool>(record, "optimize"));
}

std::string stepsOf(const SqlDatalog& program, nb::handle plan) {
  return program.program(sqlOptionsIn(plan), ExplainFormat::Json);
}

void writeOutputs(SqlDatalog& program, const nb::callable& write) {
  program.write([&](std::string_view text) { write(nb::bytes(text.data(), text.size())); });
}

}  // namespace

void bindSparkDatalog(nb::module_& module) {
  using Relation = SqlDatalog::Relation;
  nb::class_<Relation>(module, "SqlRelation")
      .def_ro("name", &Relation::name)
      .def_ro("columns", &Relation::columns)
      .def_ro("key", &Relation::key)
      .def_ro("has_channel", &Relation::hasChannel)
      .def_ro("prints_size", &Relation::printsSize);
  nb::class_<SqlDatalog>(module, "SqlDatalog")
      .def("steps", stepsOf)
      .def("inputs", &SqlDatalog::inputs)
      .def("outputs", &SqlDatalog::outputs)
      .def("fail", &SqlDatalog::fail)
      .def("read", &SqlDatalog::read)
      .def("add", &SqlDatalog::add)
      .def("write", writeOutputs);
  module.def("sql_datalog", programIn);
}

}  // namespace trivium::python

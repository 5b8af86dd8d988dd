// What trivium.proof needs.

#include "python/native/request.h"
#include "python/native/task.h"

namespace trivium::python {
namespace {

void handOn(Proof proof, Task::Channel& channel) {
  for (const Diagnostic& warning : proof.warnings) channel.warn(warning);
  channel.deliver(std::move(proof));
}

Task whyInGraph(const Database& database, nb::handle record) {
  const Request request(record);
  return {request.limits, [=](Task::Channel& channel) {
            const Source triple{"<fact>", request.source.text};
            handOn(why(database, triple, request.options, &channel.control), channel);
          }};
}

Task whyInProgram(nb::handle record, nb::handle wanted) {
  const Request request(record);
  const Source fact{"<fact>", field<std::string>(wanted, "fact")};
  const DatalogOptions options{
      .factFolder = field<Text>(wanted, "fact_dir"),
      .includeFolders = field<std::vector<std::string>>(wanted, "include_dirs"),
      .macros = field<std::vector<std::string>>(wanted, "macros"),
      .threads = field<std::optional<unsigned>>(wanted, "threads")};
  return {request.limits, [=](Task::Channel& channel) {
            handOn(why(request.source, fact, options, request.options, &channel.control), channel);
          }};
}

}  // namespace

void bindProofs(nb::module_& module) {
  nb::class_<Proof>(module, "Proof")
      .def("text", [](const Proof& proof) { return textOf(proof.text()); })
      .def("json", [](const Proof& proof) { return textOf(proof.text(ExplainFormat::Json)); })
      .def("dot", [](const Proof& proof) { return textOf(proof.text(ExplainFormat::Dot)); });
  module.def("why_in_graph", whyInGraph);
  module.def("why_in_program", whyInProgram);
}

}  // namespace trivium::python

// What trivium.proof needs.

#include "python/native/request.h"
#include "python/native/task.h"

namespace trivium::python {
namespace {

Task whyInGraph(const Database& database, nb::handle record) {
  const Request request(record);
  return {request.limits, [=](Task::Channel& channel) {
            const Source triple{"<fact>", request.source.text};
            Proof proof = why(database, triple, request.options, &channel.control);
            for (const Diagnostic& warning : proof.warnings) channel.warn(warning);
            channel.deliver(std::move(proof));
          }};
}

}  // namespace

void bindProofs(nb::module_& module) {
  nb::class_<Proof>(module, "Proof")
      .def("text", [](const Proof& proof) { return textOf(proof.text()); })
      .def("json", [](const Proof& proof) { return textOf(proof.text(ExplainFormat::Json)); })
      .def("dot", [](const Proof& proof) { return textOf(proof.text(ExplainFormat::Dot)); });
  module.def("why_in_graph", whyInGraph);
}

}  // namespace trivium::python

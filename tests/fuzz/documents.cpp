// Any bytes, as RDF in each syntax or as another server's answer, are read or give an Error.

#include "runtime/net/json_document.h"
#include "runtime/net/result_readers.h"
#include "runtime/read/reader.h"

namespace trivium::rt {
namespace {

class DroppedQuads final : public QuadSink {
 public:
  Dictionary& dictionary() override { return dictionary_; }
  void add(const Quad& /*quad*/) override {}
  void declarePrefix(std::string_view /*name*/, std::string_view /*iri*/) override {}

 private:
  Dictionary dictionary_;
};

void attempt(const std::function<void()>& read) {
  try {
    read();
  } catch (const Error& error) {
    render(error.diagnostic());
  }
}

void readInEveryWay(std::string_view bytes) {
  for (const char* name : {"fuzz", "fuzz.nq", "fuzz.trig", "fuzz.rdf"}) {
    DroppedQuads sink;
    attempt([&] {
      readFile({.path = name, .isLenient = bytes.size() % 2 == 0, .content = bytes}, sink);
    });
  }
  attempt([&] { readSolutions(bytes); });
  if (const auto document = JsonDocument::parse(bytes))
    document->termsAt({json_step::Every{}, json_step::Range{-2, std::nullopt}});
}

}  // namespace
}  // namespace trivium::rt

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) {
  trivium::rt::readInEveryWay({bytes, size});
  return 0;
}

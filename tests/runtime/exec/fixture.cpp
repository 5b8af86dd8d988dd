#include "tests/runtime/exec/fixture.h"

#include <algorithm>

namespace trivium::test {
namespace {

class NoResult final : public rt::ResultSink {
 public:
  void start(std::span<const rt::ResultColumn> /*columns*/, const rt::QueryTerms& /*terms*/,
             unsigned /*threads*/) override {}
  void consume(unsigned /*thread*/, rt::ColumnSpan /*rows*/) override {}
  void finish() override {}
};

class GivenCode final : public rt::Code {
 public:
  /// Code is a bare function, so it has no other way to its body.
  static inline const std::function<void(rt::Execution&)>* body = nullptr;

  rt::MainCode main() const override {
    return [](rt::Frame* frame) { (*body)(frame->worker->execution); };
  }
  rt::PipelineCode pipeline(uint32_t number) const override { return pipelines.at(number); }
  void noteHot(uint32_t /*number*/) override {}

  std::vector<rt::PipelineCode> pipelines;
};

}  // namespace

Terms Dice::terms(size_t count, uint32_t limit) {
  Terms drawn(count);
  for (TermId& each : drawn) each = term(limit);
  return drawn;
}

Words Dice::words(size_t count, uint32_t limit) {
  Words drawn(count);
  for (uint32_t& each : drawn) each = raw(term(limit));
  return drawn;
}

Terms sorted(std::span<const TermId> terms) {
  Terms copy(terms.begin(), terms.end());
  std::ranges::sort(copy);
  return copy;
}

std::vector<Words> rowsIn(rt::RowSpan rows, uint32_t width) {
  std::vector<Words> all(rows.count);
  for (size_t word = 0; word < rows.count * width; ++word)
    all[word / width].push_back(rt::wordAt(rows.words, word));
  return all;
}

std::vector<Words> rowsIn(rt::Execution& execution, ResourceId table) {
  const Layout& layout = execution.resource(table).layout;
  rt::ColumnList rows(layout);
  rows.append(execution.tableOf(table));
  std::vector<Words> all(rows.size(), Words(wordsOf(layout)));
  for (size_t row = 0; row < all.size(); ++row) rows.getPacked(row, all[row].data());
  return all;
}

void inExecution(std::vector<Resource> resources, uint32_t termLimit, unsigned threads,
                 const std::function<void(rt::Execution&)>& body,
                 std::vector<rt::PipelineCode> pipelines) {
  rt::Dataset data;
  while (data.dictionary().size() < termLimit)
    data.dictionary().intern("<urn:" + std::to_string(data.dictionary().size()) + ">");
  const rt::Manifest manifest{.resources = std::move(resources),
                              .pipelines = std::vector<rt::PipelineTraits>(pipelines.size())};
  GivenCode code;
  code.pipelines = std::move(pipelines);
  GivenCode::body = &body;
  rt::ThreadPool pool(threads);
  NoResult sink;
  RunControl control;
  rt::Execution(manifest, code, data, pool, sink, control).run();
}

void appendRow(rt::Execution& execution, ResourceId id, unsigned thread, const Words& row) {
  auto& buffer = ownView<rt::ColumnBuffer>(execution, id, thread);
  if (buffer.count == buffer.limit) execution.state(id).makeRoom(thread);
  const Layout& layout = execution.resource(id).layout;
  for (size_t column = 0; column < layout.size(); ++column) {
    const uint32_t words = wordsOf(layout[column]);
    std::copy_n(&row[wordsOf(layout, column)], words, buffer.starts[column] + buffer.count * words);
  }
  ++buffer.count;
}

void mark(rt::MarksView& marks, TermId term) {
  uint64_t& word = marks.bits[bitmapWordOf(term)];
  if (!hasBit(word, term)) marks.terms[marks.count++] = term;
  word |= bitOf(term);
}

}  // namespace trivium::test

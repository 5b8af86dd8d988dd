#include <algorithm>
#include <thread>

#include "codegen/jit.h"
#include "ir/text/parse.h"
#include "plan/plan.h"
#include "runtime/exec/execution.h"
#include "tests/catch.h"

namespace trivium::test {
namespace {

/// Runs a program's only pipeline, and makes each morsel last until the scheduler finds it hot.
/// A slower machine only gets there sooner.
class Slowed final : public rt::Code {
 public:
  explicit Slowed(codegen::CompiledProgram& program) : program_(program) { running = this; }

  rt::MainCode main() const override { return program_.main(); }
  rt::PipelineCode pipeline(uint32_t number) const override {
    // The version is the one at the time of asking, so a scheduler that keeps it is found out.
    versions_.push_back(program_.pipeline(number));
    return [](rt::Frame* frame, uint64_t begin, uint64_t end) {
      if (!running->isHot_) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      return running->versions_.back()(frame, begin, end);
    };
  }
  void noteHot(uint32_t number) override {
    isHot_ = true;
    program_.noteHot(number);
  }

  bool hasSwapped() const { return versions_.front() != versions_.back(); }

 private:
  static inline Slowed* running = nullptr;

  codegen::CompiledProgram& program_;
  mutable std::vector<rt::PipelineCode> versions_;
  bool isHot_ = false;
};

struct OneColumn final : rt::ResultSink {
  void start(std::span<const rt::ResultColumn> /*columns*/, const rt::QueryTerms& /*terms*/,
             unsigned /*threads*/) override {}
  void consume(unsigned /*thread*/, rt::ColumnSpan rows) override {
    for (uint64_t row = 0; row < rows.count; ++row) terms.push_back(rows.at<rt::TermId>(0, row));
  }
  void finish() override {}

  std::vector<rt::TermId> terms;
};

TEST_CASE("a hot pipeline goes on in optimised code, unless the tier is fixed") {
  const JitTier tier = GENERATE(JitTier::Auto, JitTier::Fast);
  rt::ThreadPool pool(1);
  rt::Dataset data;
  rt::Changes changes;
  const rt::TermId knows = data.dictionary().intern("<urn:knows>");
  std::vector<rt::TermId> people;
  for (int number = 0; number < 2000; ++number) {
    const rt::TermId person = data.dictionary().intern("<urn:" + std::to_string(number) + ">");
    changes.add({person, knows, person, rt::TermId::Unbound});
    people.push_back(person);
  }
  data.apply(std::move(changes), pool);

  const ir::Query query = ir::parse({"query.tir", "select ?x\n  scan ?x <urn:knows> _"});
  const auto program =
      codegen::Jit().compile(plan::makeProgram(query, ir::UnknownData(), {}), tier);
  REQUIRE(program->manifest().pipelines.size() == 1);
  REQUIRE_FALSE(program->isOptimized(0));

  Slowed code(*program);
  OneColumn result;
  RunControl control;
  rt::Execution(program->manifest(), code, data, pool, result, control).run();
  CHECK(program->isOptimized(0) == (tier == JitTier::Auto));
  CHECK(code.hasSwapped() == (tier == JitTier::Auto));
  std::ranges::sort(result.terms);
  CHECK((result.terms == people));
}

}  // namespace
}  // namespace trivium::test

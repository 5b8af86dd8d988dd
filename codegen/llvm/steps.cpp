#include "codegen/llvm/steps.h"

namespace trivium::codegen {
namespace {

struct StepEmitter {
  Context& c;

  void emit(const plan::Block& block) const {
    for (const plan::Step& step : block) std::visit(*this, step);
  }

  /// Returns whether any of them gained rows.
  Val<bool> finishAll(const std::vector<ResourceId>& members) const {
    Val<uint32_t> gained = c.b.constant(0U);
    for (const ResourceId member : members)
      gained = gained | c.b.call(rt::triviumFinish, c.frame, member);
    return gained != 0;
  }

  void operator()(const plan::Run& step) const {
    c.b.call(rt::triviumRunPipeline, c.frame, step.pipeline);
  }
  void operator()(const plan::Finish& step) const {
    c.b.call(rt::triviumFinish, c.frame, step.resource);
  }
  void operator()(const plan::Reset& step) const {
    c.b.call(rt::triviumReset, c.frame, step.resource);
  }
  void operator()(const plan::Choose& step) const {
    c.b.ifElse(
        c.b.call(rt::triviumRowsOf, c.frame, step.member) < c.count(step.fewestRowsIfLarge),
        [&] { emit(step.ifSmall); }, [&] { emit(step.ifLarge); });
  }

  void operator()(const plan::Rounds& step) const {
    finishAll(step.members);
    const Local<uint64_t> round = c.b.local("round", c.b.constant<uint64_t>(0));
    c.b.loop("rounds", [&](Label done) {
      if (step.maxRounds) c.b.jumpIf(*round == c.count(*step.maxRounds), done);
      emit(step.body);
      c.b.jumpIf(!finishAll(step.members), done);
      round.add(1);
    });
  }
};

}  // namespace

void emitSteps(llvm::Module& module, const plan::Program& program, ConstantTable& constants) {
  Builder builder(module, kMainFunction, std::type_identity<rt::MainCode>{});
  Context context(builder, program, constants);
  StepEmitter{context}.emit(program.main);
  builder.finish();
}

}  // namespace trivium::codegen

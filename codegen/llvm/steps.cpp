#include "codegen/llvm/steps.h"

namespace trivium::codegen {
namespace {

struct StepEmitter {
  Context& c;
  /// Within a loop, counts how often it has been entered.
  const Local<uint64_t>* entries = nullptr;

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
  void operator()(const plan::Rules& step) const {
    c.b.call(rt::triviumRunRules, c.frame, step.resource);
  }
  void operator()(const plan::Choose& step) const {
    c.b.ifElse(
        c.b.call(rt::triviumRowsOf, c.frame, step.member) < c.count(step.fewestRowsIfLarge),
        [&] { emit(step.ifSmall); }, [&] { emit(step.ifLarge); });
  }

  void operator()(const plan::Rounds& step) const {
    const Val<bool> hasSeed = finishAll(step.members);
    const Local<uint64_t> round = c.b.local("round", c.b.constant<uint64_t>(0));
    c.b.loop("rounds", [&](Label done) {
      if (step.bound) {
        const Val<bool> isLast = *round == c.count(step.bound->rounds);
        if (const auto warning = step.bound->warning) {
          c.b.when(isLast && (hasSeed || *round != 0),
                   [&] { c.b.call(rt::triviumWarn, c.frame, *warning); });
        }
        c.b.jumpIf(isLast, done);
      }
      emit(step.body);
      c.b.jumpIf(!finishAll(step.members), done);
      round.add(1);
    });
  }

  void operator()(const plan::Passes& step) const {
    const Local<uint64_t> entered = counter("entries");
    entered.add(1);
    const Local<uint64_t> pass = c.b.local("pass", c.b.constant<uint64_t>(0));
    c.b.loop("passes", [&](Label done) {
      pass.add(1);
      c.b.call(rt::triviumNotePass, c.frame, step.loop, *pass);
      StepEmitter{c, &entered}.emit(step.body);
      for (const ResourceId table : step.carried) {
        const Val<uint32_t> hasRows = c.b.call(rt::triviumFinish, c.frame, table);
        if (table == step.goesOn) c.b.jumpIf(hasRows == 0, done);
      }
      if (step.watched)
        c.b.jumpIf(c.b.call(rt::triviumHasChanged, c.frame, *step.watched) == 0, done);
      if (step.maxPasses) c.b.jumpIf(*pass == c.count(*step.maxPasses), done);
    });
    c.b.call(rt::triviumNotePass, c.frame, step.loop, 0);
  }

  void operator()(const plan::Once& step) const {
    const Local<uint64_t> doneFor = counter("doneFor");
    c.b.when(*doneFor != **entries, [&] {
      doneFor.set(**entries);
      emit(step.body);
    });
  }

  Local<uint64_t> counter(std::string_view name) const {
    return c.b.hoisted([&] { return c.b.local(name, c.b.constant<uint64_t>(0)); });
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

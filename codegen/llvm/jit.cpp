#include "codegen/jit.h"

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/raw_ostream.h>

#include <atomic>
#include <mutex>

#include "codegen/llvm/linker.h"
#include "codegen/llvm/module.h"
#include "codegen/llvm/pipeline.h"
#include "codegen/llvm/steps.h"
#include "codegen/llvm/target.h"

namespace trivium::codegen {
namespace {

/// About as long as optimising takes.
constexpr double kWorkWorthOptimizing = 3e6;

/// Code is swapped between morsels, so a pipeline that is a few large ones gets no second chance.
bool deservesOptimizingAtOnce(const plan::Pipeline& pipeline) {
  const double morsels =
      pipeline.source ? std::get<plan::Lookup>(pipeline.chain[*pipeline.source]).estimatedRows : 1;
  return pipeline.estimatedWork / std::max(1.0, morsels) > kWorkWorthOptimizing;
}

class JitProgram final : public CompiledProgram {
 public:
  JitProgram(plan::Program program, Tier tier)
      : program_(std::move(program)),
        tier_(tier),
        pipelines_(program_.pipelines.size()),
        isOptimized_(pipelines_.size()) {
    std::vector<uint32_t> fast, optimized;
    for (uint32_t number = 0; number < pipelines_.size(); ++number) {
      const plan::Pipeline& pipeline = program_.pipelines[number];
      const bool optimizes =
          tier == Tier::Optimized || (tier == Tier::Auto && deservesOptimizingAtOnce(pipeline));
      (optimizes ? optimized : fast).push_back(number);
      manifest_.pipelines.push_back({pipeline.serial, pipeline.heavy});
    }
    if (!optimized.empty()) load(optimized, true);
    if (!fast.empty()) load(fast, false);
    manifest_.constants = constants_.terms();
    manifest_.resources = program_.resources;
    manifest_.headers = program_.headers;
  }

  const rt::Manifest& manifest() const override { return manifest_; }

  rt::MainCode main() const override { return main_; }
  rt::PipelineCode pipeline(uint32_t number) const override { return pipelines_[number]; }

  void noteHot(uint32_t number) override {
    const std::lock_guard lock(compiling_);
    if (tier_ == Tier::Auto && !isOptimized_[number]) load({number}, true);
  }

 private:
  /// The first module holds the main function too.
  void load(const std::vector<uint32_t>& numbers, bool optimizes) {
    std::optional<Target>& target = optimizes ? optimizing_ : fast_;
    if (!target) target.emplace(optimizes);
    llvm::LLVMContext context;
    context.setDiscardValueNames(true);
    const std::unique_ptr<llvm::Module> module = target->makeModule(context);
    std::vector<std::string> names;
    for (const uint32_t number : numbers) {
      emitPipeline(*module, program_, number, constants_);
      names.push_back(nameOfPipeline(number));
    }
    if (!main_) {
      emitSteps(*module, program_, constants_);
      names.emplace_back(kMainFunction);
    }
    verify(*module);
    target->optimize(*module);

    const std::vector<void*> addresses = linker_.load(target->objectCode(*module), names);
    for (size_t i = 0; i < numbers.size(); ++i) {
      pipelines_[numbers[i]] = reinterpret_cast<rt::PipelineCode>(addresses[i]);
      isOptimized_[numbers[i]] = optimizes;
    }
    if (!main_) main_ = reinterpret_cast<rt::MainCode>(addresses.back());
  }

  plan::Program program_;
  Tier tier_;
  rt::Manifest manifest_;
  rt::MainCode main_ = nullptr;
  std::vector<std::atomic<rt::PipelineCode>> pipelines_;

  std::mutex compiling_;
  std::vector<bool> isOptimized_;
  ConstantTable constants_;
  std::optional<Target> fast_, optimizing_;
  Linker linker_;
};

}  // namespace

std::unique_ptr<CompiledProgram> compile(plan::Program program, Tier tier) {
  return std::make_unique<JitProgram>(std::move(program), tier);
}

std::string llvmText(const plan::Program& program, Tier tier) {
  const Target target(tier != Tier::Fast);
  llvm::LLVMContext context;
  const std::unique_ptr<llvm::Module> module = target.makeModule(context);
  ConstantTable constants;
  emitSteps(*module, program, constants);
  for (uint32_t number = 0; number < program.pipelines.size(); ++number)
    emitPipeline(*module, program, number, constants);
  verify(*module);
  target.optimize(*module);

  std::string text;
  llvm::raw_string_ostream out(text);
  for (size_t i = 0; i < constants.terms().size(); ++i)
    out << "; constant " << i << " is " << constants.terms()[i].text() << "\n";
  module->print(out, nullptr);
  return text;
}

}  // namespace trivium::codegen

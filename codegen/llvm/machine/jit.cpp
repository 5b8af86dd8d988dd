#include "codegen/jit.h"

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include <list>

#include "codegen/llvm/machine/machine_code.h"
#include "codegen/llvm/module.h"
#include "codegen/manifest.h"

namespace trivium::codegen {
namespace {

/// About as long as optimising takes.
constexpr double kWorkWorthOptimizing = 3e6;
/// The cache holds no program whose text is longer, so that its bytes are bounded too.
constexpr size_t kLongestCachedText = size_t{256} << 10;
/// More would hardly fit, so their text is not even made.
constexpr uint32_t kMostCachedOperators = 150;
/// So few pipelines of rules are nearly all needed, and compile sooner in one module with the rest.
constexpr ptrdiff_t kMostCompiledAhead = 12;

/// Whether all constants of its code stand in its expressions, and so are known without emitting
/// it.
bool spellsOutConstants(const plan::Pipeline& pipeline) {
  bool spells = true;
  plan::forEachOperator(pipeline.chain, [&](const plan::Operator& op) {
    const auto* search = std::get_if<plan::Search>(&op);
    spells &= !std::holds_alternative<plan::Limit>(op) && !(search && search->bound);
  });
  return spells;
}

/// Code is swapped between morsels, so a pipeline that is a few large ones gets no second chance.
bool deservesOptimizingAtOnce(const plan::Pipeline& pipeline) {
  const double morsels =
      pipeline.source ? std::get<plan::Lookup>(pipeline.chain[*pipeline.source]).estimatedRows : 1;
  return pipeline.estimatedWork / std::max(1.0, morsels) > kWorkWorthOptimizing;
}

/// Equal for two programs exactly when they compile to the same code, since it is that code.
std::string cacheKeyOf(const plan::Program& program, JitTier tier, ConstantTable& constants) {
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  llvm::Module module(std::to_string(static_cast<int>(tier)), context);
  emitProgram(module, program, constants);
  return textOf(module);
}

std::shared_ptr<Backends> sharedBackends() {
  static const auto backends = std::make_shared<Backends>();
  return backends;
}

class JitProgram final : public CompiledProgram {
 public:
  JitProgram(plan::Program program, ConstantTable constants, JitTier tier,
             std::shared_ptr<MachineCode> code, std::shared_ptr<Backends> backends)
      : program_(std::move(program)),
        constants_(std::move(constants)),
        tier_(tier),
        code_(std::move(code)),
        backends_(std::move(backends)) {
    const std::vector<plan::Use> uses = plan::usesOfPipelines(program_);
    // Many rules of a large program never get new rows, and most other ways are never tried.
    const bool hasManyRules = std::ranges::count(uses, plan::Use::FirstWay) > kMostCompiledAhead;
    std::vector<uint32_t> fast, optimized, waiting;
    for (uint32_t number = 0; number < program_.pipelines.size(); ++number) {
      const plan::Pipeline& pipeline = program_.pipelines[number];
      const bool isOfRule = uses[number] != plan::Use::OutsideRules;
      // A rule can be optimised between its rounds.
      const bool optimizes = tier == JitTier::Optimized || (tier == JitTier::Auto && !isOfRule &&
                                                            deservesOptimizingAtOnce(pipeline));
      const bool waits = isOfRule && (hasManyRules || uses[number] == plan::Use::OtherWay) &&
                         spellsOutConstants(pipeline);
      (waits ? waiting : optimizes ? optimized : fast).push_back(number);
    }
    code_->improve(optimized, program_, constants_, *backends_, true);
    code_->improve(fast, program_, constants_, *backends_, false);
    for (const uint32_t number : waiting) {
      for (const Term& term : plan::constantsIn(program_.pipelines[number]))
        constants_.numberOf(term);
    }
    manifest_ = manifestOf(program_, constants_.terms());
  }

  const plan::Program& program() const override { return program_; }
  const rt::Manifest& manifest() const override { return manifest_; }
  bool isOptimized(uint32_t pipeline) const override { return code_->isOptimized(pipeline); }

  rt::MainCode main() const override { return code_->main(); }
  rt::PipelineCode pipeline(uint32_t number) const override { return code_->pipeline(number); }
  void provide(std::span<const uint32_t> numbers) override {
    code_->improve({numbers.begin(), numbers.end()}, program_, constants_, *backends_,
                   tier_ == JitTier::Optimized);
    if (constants_.terms().size() > manifest_.constants.size())
      throw std::logic_error("generated code has a constant that the run lacks");
  }
  void noteHot(uint32_t number) override {
    if (tier_ == JitTier::Auto) code_->improve({number}, program_, constants_, *backends_, true);
  }

 private:
  plan::Program program_;
  ConstantTable constants_;
  rt::Manifest manifest_;
  JitTier tier_;
  std::shared_ptr<MachineCode> code_;
  std::shared_ptr<Backends> backends_;
};

}  // namespace

struct Jit::State {
  struct Entry {
    std::string key;
    std::shared_ptr<MachineCode> code;
  };

  struct First {
    plan::Program program;
    JitTier tier;
    std::shared_ptr<MachineCode> code;
    std::vector<Term> constants;
  };

  std::shared_ptr<MachineCode> codeFor(std::string key, size_t pipelines) {
    const std::lock_guard lock(mutex);
    if (const std::optional<First> earlier = std::exchange(first, std::nullopt)) {
      ConstantTable constants;
      std::string itsKey = cacheKeyOf(earlier->program, earlier->tier, constants);
      // Compiling pipelines out of order numbers the constants in another way than the key does.
      if (constants.terms() == earlier->constants) remember(std::move(itsKey), earlier->code);
    }
    return remember(std::move(key), std::make_shared<MachineCode>(pipelines));
  }

  /// Returns the code that was known for the key, if any was.
  std::shared_ptr<MachineCode> remember(std::string key, std::shared_ptr<MachineCode> code) {
    if (key.size() > kLongestCachedText) return code;
    const auto known = std::ranges::find(latestFirst, key, &Entry::key);
    if (known != latestFirst.end()) {
      latestFirst.splice(latestFirst.begin(), latestFirst, known);
    } else {
      latestFirst.push_front({std::move(key), std::move(code)});
    }
    code = latestFirst.front().code;
    if (latestFirst.size() > capacity) latestFirst.pop_back();
    return code;
  }

  size_t capacity;
  std::mutex mutex;
  std::list<Entry> latestFirst;
  /// Most processes compile one program, so its key waits until there is a second.
  std::optional<First> first;
  std::atomic<bool> hasCompiled = false;
  std::shared_ptr<Backends> backends = sharedBackends();
};

Jit::Jit(size_t capacity) : state_(new State{capacity}) {}

Jit::~Jit() = default;

std::unique_ptr<CompiledProgram> Jit::compile(plan::Program program, JitTier tier) {
  uint32_t operators = 0;
  for (const plan::Pipeline& pipeline : program.pipelines) operators += operatorsIn(pipeline);
  const bool fitsCache = operators <= kMostCachedOperators;
  const bool isFirst = fitsCache && !state_->hasCompiled.exchange(true);
  const size_t pipelines = program.pipelines.size();
  ConstantTable constants;
  const std::shared_ptr<MachineCode> code =
      fitsCache && !isFirst ? state_->codeFor(cacheKeyOf(program, tier, constants), pipelines)
                            : std::make_shared<MachineCode>(pipelines);
  auto compiled = std::make_unique<JitProgram>(std::move(program), std::move(constants), tier, code,
                                               state_->backends);
  if (isFirst) {
    const std::lock_guard lock(state_->mutex);
    state_->first = {compiled->program(), tier, code, compiled->manifest().constants};
  }
  return compiled;
}

void warmUp() {
  plan::Program program;
  program.registers.add({"term", {}});
  program.resources = {{resource::Table{}, {Type::Term}}, {resource::Output{}, {Type::Term}}};
  program.pipelines.emplace_back().chain = {plan::Lookup{0, {}, {"term"}},
                                            plan::Append{1, {ir::column("term")}}};
  program.main = {plan::Run{0}};
  Jit().compile(std::move(program), JitTier::Fast);
}

}  // namespace trivium::codegen

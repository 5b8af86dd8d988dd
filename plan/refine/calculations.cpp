// The algebra computes on the rows of a whole join. A rank that is divided among a node's edges
// needs dividing only once for each node.

#include <algorithm>

#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

class Hoister {
 public:
  Hoister(Pipeline& pipeline, ir::Schema& registers, double leastAdvantage)
      : pipeline_(pipeline),
        chain_(pipeline.chain),
        registers_(registers),
        leastAdvantage_(leastAdvantage) {}

  void hoistAll() {
    for (at_ = 0; at_ < chain_.size(); ++at_) {
      if (const auto* compute = std::get_if<Compute>(&chain_[at_])) {
        const Expr value = hoisted(Expr(compute->value));
        std::get<Compute>(chain_[at_]).value = value;
      }
    }
  }

 private:
  Expr hoisted(const Expr& expr) {
    const auto* applied = expr.getIf<ir::Call>();
    if (!applied || !isArithmetic(applied->function)) return expr;
    if (const auto place = betterPlaceFor(expr)) return computeAt(*place, expr);
    std::vector<Expr> arguments = applied->arguments;
    for (Expr& argument : arguments) argument = hoisted(argument);
    return ir::call(applied->function, std::move(arguments));
  }

  /// Where the operands are known and the fewest rows pass, if that is far fewer than here.
  std::optional<size_t> betterPlaceFor(const Expr& expr) const {
    if (ir::isVolatile(expr)) return std::nullopt;
    const ir::VarSet operands = ir::columnsOf(expr);
    std::optional<size_t> best;
    double fewest = chain_[at_].expectedRuns / leastAdvantage_;
    for (size_t place = at_; place-- > 0;) {
      const Operator& op = chain_[place];
      const auto isOperand = [&](const Register& name) { return operands.contains(name); };
      // A Batch keeps only the registers that it knows of.
      if (std::holds_alternative<Batch>(op) || std::ranges::any_of(registersSetBy(op), isOperand))
        break;
      if (!isLoop(op) || op.expectedRuns == 0 || op.expectedRuns >= fewest) continue;
      fewest = op.expectedRuns;
      best = place;
    }
    return best;
  }

  Expr computeAt(size_t place, const Expr& expr) {
    const Register output = "invariant'" + std::to_string(registers_.size());
    registers_.add({output, ir::typeOf(expr, registers_)});
    Operator compute(Compute{output, expr});
    compute.expectedRuns = chain_[place].expectedRuns;
    chain_.insert(chain_.begin() + static_cast<ptrdiff_t>(place), std::move(compute));
    if (pipeline_.source >= place) ++*pipeline_.source;
    ++at_;
    return ir::column(output);
  }

  Pipeline& pipeline_;
  Chain& chain_;
  ir::Schema& registers_;
  double leastAdvantage_;
  size_t at_ = 0;
};

}  // namespace

void hoistCalculations(Program& program, const Options& options) {
  for (Pipeline& pipeline : program.pipelines)
    Hoister(pipeline, program.registers, options.costs.ratios.hoisting).hoistAll();
}

}  // namespace trivium::plan

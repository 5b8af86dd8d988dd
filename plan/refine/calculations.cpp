// The algebra computes on the rows of a whole join. A rank that is divided among a node's edges
// needs dividing only once for each node, and a price that a million rows share one cast.

#include <algorithm>
#include <bit>
#include <utility>

#include "plan/refine/outlook.h"
#include "plan/refine/refine.h"
#include "plan/registers.h"

namespace trivium::plan {
namespace {

template <class Test>
bool hasCall(const Expr& expr, const Test& test) {
  const auto* applied = expr.getIf<ir::Call>();
  return applied && (test(applied->function) ||
                     std::ranges::any_of(applied->arguments,
                                         [&](const Expr& each) { return hasCall(each, test); }));
}

bool isOfPaths(Function function) {
  return function >= Function::MakePath && function <= Function::PathText;
}

/// So many of a call's first arguments are evaluated whenever it is.
size_t certainArgumentsOf(const ir::Call& call) {
  using enum Function;
  const bool skips = call.function == And || call.function == Or || call.function == If ||
                     call.function == Coalesce;
  return skips ? std::min<size_t>(1, call.arguments.size()) : call.arguments.size();
}

/// The chains in which a row's registers stay what they are around the operator.
std::vector<Chain*> plainChainsOf(Operator& op) {
  const bool isPlain = std::holds_alternative<Branch>(op) || std::holds_alternative<Probe>(op) ||
                       std::holds_alternative<Fallback>(op) || std::holds_alternative<Aside>(op);
  return isPlain ? chainsOf(op) : std::vector<Chain*>();
}

class Placer {
 public:
  Placer(Program& program, Outlook& outlook, const Costs& costs)
      : program_(program), outlook_(outlook), costs_(costs) {}

  void placeIn(Pipeline& pipeline) {
    visit(pipeline.chain);
    if (pipeline.source) {
      for (const Operator& op : std::span(pipeline.chain).first(*pipeline.source + 1))
        *pipeline.source += before_[&op].size();
    }
    insertInto(pipeline.chain);
    before_.clear();
  }

 private:
  /// The operators that a row has passed or entered, and last the one that it is at.
  using Way = std::span<const Operator* const>;

  void visit(Chain& chain) {
    const size_t outside = way_.size();
    for (Operator& op : chain) {
      way_.push_back(&op);
      if (auto* test = std::get_if<Test>(&op)) test->condition = placed(test->condition, way_);
      if (auto* compute = std::get_if<Compute>(&op)) improve(*compute, way_);
      for (Chain* nested : plainChainsOf(op)) visit(*nested);
    }
    way_.resize(outside);
  }

  void improve(Compute& compute, Way way) {
    const ir::CellType type = program_.registers.typeOf(compute.output);
    if (const std::optional<Way> earlier = betterPlaceFor(compute.value, way)) {
      compute.value = computeBefore(*earlier, compute.value, type);
    } else if (const std::optional<uint32_t> rows = memoRowsFor(compute.value, way)) {
      compute.memo = program_.resources.size();
      program_.resources.push_back({resource::Memo{*rows}, {Type::Term, type.type}});
    } else {
      compute.value = withPlacedArguments(compute.value, way);
    }
  }

  Expr placed(const Expr& expr, Way way) {
    const std::optional<Way> earlier = betterPlaceFor(expr, way);
    if (!earlier && !memoRowsFor(expr, way)) return withPlacedArguments(expr, way);
    return computeBefore(earlier.value_or(way), expr, ir::typeOf(expr, program_.registers));
  }

  Expr withPlacedArguments(const Expr& expr, Way way) {
    const auto* applied = expr.getIf<ir::Call>();
    if (!applied) return expr;
    std::vector<Expr> arguments = applied->arguments;
    for (Expr& each : std::span(arguments).first(certainArgumentsOf(*applied)))
      each = placed(each, way);
    return ir::call(applied->function, std::move(arguments));
  }

  static bool canMove(const Expr& expr) {
    return hasCall(expr, [](Function each) { return isArithmetic(each) || !isQuick(each); }) &&
           !hasCall(expr, isOfPaths) && !ir::isVolatile(expr);
  }

  /// Where the operands are known and the fewest rows pass, if that is far fewer than here.
  std::optional<Way> betterPlaceFor(const Expr& expr, Way way) const {
    if (!canMove(expr)) return std::nullopt;
    const ir::VarSet operands = ir::columnsOf(expr);
    std::optional<Way> best;
    double fewest = way.back()->expectedRuns / costs_.ratios.hoisting;
    for (size_t place = way.size() - 1; place-- > 0;) {
      const Operator& op = *way[place];
      const auto isOperand = [&](const Register& name) { return operands.contains(name); };
      // A Batch keeps only the registers that it knows of.
      if (std::holds_alternative<Batch>(op) || std::ranges::any_of(registersSetBy(op), isOperand))
        break;
      if (!isLoop(op) || op.expectedRuns == 0 || op.expectedRuns >= fewest) continue;
      fewest = op.expectedRuns;
      best = way.first(place + 1);
    }
    return best;
  }

  /// If it is a slow function of one term, which comes again and again.
  std::optional<uint32_t> memoRowsFor(const Expr& expr, Way way) {
    const double runs = way.back()->expectedRuns;
    if (runs < costs_.thresholds.smallRelation || !canMove(expr) ||
        !hasCall(expr, std::not_fn(isQuick)))
      return std::nullopt;
    const ir::VarSet operands = ir::columnsOf(expr);
    if (operands.size() != 1 || program_.registers.typeOf(*operands.begin()).type != Type::Term)
      return std::nullopt;
    const double terms = outlook_.termsIn(*operands.begin());
    if (terms > costs_.effort.memoRows || terms * costs_.ratios.repeatsForMemo > runs)
      return std::nullopt;
    return std::bit_ceil(static_cast<uint32_t>(2 * terms + 1));
  }

  Expr computeBefore(Way way, const Expr& expr, ir::CellType type) {
    const Register output = "invariant'" + std::to_string(program_.registers.size());
    program_.registers.add({output, type});
    Compute compute{output, expr};
    improve(compute, way);
    before_[way.back()].emplace_back(std::move(compute)).expectedRuns = way.back()->expectedRuns;
    return ir::column(output);
  }

  void insertInto(Chain& chain) {
    Chain longer;
    for (Operator& op : chain) {
      for (Chain* nested : plainChainsOf(op)) insertInto(*nested);
      if (auto added = before_.extract(&op))
        std::ranges::move(added.mapped(), std::back_inserter(longer));
      longer.push_back(std::move(op));
    }
    chain = std::move(longer);
  }

  Program& program_;
  Outlook& outlook_;
  const Costs& costs_;
  std::vector<const Operator*> way_;
  std::map<const Operator*, Chain> before_;
};

}  // namespace

void placeCalculations(Program& program, const ir::Statistics& statistics, const Options& options) {
  Outlook outlook(program, statistics);
  for (Pipeline& pipeline : program.pipelines)
    Placer(program, outlook, options.costs).placeIn(pipeline);
}

}  // namespace trivium::plan

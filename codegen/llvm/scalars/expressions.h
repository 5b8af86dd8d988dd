#pragma once

#include <map>

#include "codegen/llvm/scalars/cells.h"

namespace trivium::codegen {

/// Evaluates expressions on the registers of a pipeline.
class Expressions {
 public:
  explicit Expressions(Context& c) : c_(c), b_(c.b) {}

  void bind(const plan::Register& name, const Cell& cell);
  Type typeOf(const plan::Register& name) const { return c_.program.registers.typeOf(name).type; }

  /// The result does not depend on the evaluator's scratch memory.
  Cell evaluate(const ir::Expr& expr, Type type);
  Row evaluate(const std::vector<ir::Expr>& row, const Layout& layout);
  /// Emits `body` for the case that `condition` holds.
  void when(const ir::Expr& condition, const Body& body);

 private:
  /// Where to go on for each of the three truth values.
  struct Outcomes {
    Label yes, no, error;
  };

  Cell valueOf(const ir::Expr& expr);
  Row valuesOf(const std::vector<ir::Expr>& expressions);
  Boxed boxedValueOf(const ir::Expr& expr);
  Cell valueOfCall(const ir::Expr& expr, const ir::Call& call);
  Cell choose(const std::vector<ir::Expr>& arguments, Type type);
  Cell firstBound(const std::vector<ir::Expr>& arguments, Type type);
  Boxed calculate(const ir::Call& call);
  Boxed truthValueOf(const ir::Expr& condition);

  void decide(const ir::Expr& condition, Outcomes to);
  /// Jumps to `to.no` at the first false condition. Or is this with the outcomes exchanged.
  void decideAll(const std::vector<ir::Expr>& conditions, Outcomes to, bool negated);
  void decideKind(Function function, const Boxed& value, Outcomes to);
  void decideIdentity(const ir::Call& call, Outcomes to);
  void decideByValue(const Boxed& value, Outcomes to);

  Boxed callRuntime(Function function, const std::vector<Boxed>& arguments);
  /// Passes `arguments` in memory, where `call` leaves its result.
  Boxed throughMemory(const std::vector<Boxed>& arguments,
                      const std::function<void(Val<rt::Value*>)>& call);
  /// If the runtime was called since the last time: emits `rescue`, and frees scratch memory.
  void releaseScratch(const Body& rescue);

  Context& c_;
  Builder& b_;
  std::map<plan::Register, Cell> registers_;
  /// Exists while an expression that may call the runtime is being evaluated.
  std::optional<Local<bool>> usedScratch_;
};

}  // namespace trivium::codegen

#pragma once

#include <map>

#include "codegen/llvm/scalars/numbers.h"

namespace trivium::codegen {

/// Evaluates expressions on the registers of a pipeline.
class Expressions {
 public:
  explicit Expressions(Context& c) : c_(c), b_(c.b) {}

  void bind(const plan::Register& name, const Cell& cell);
  Type typeOf(const plan::Register& name) const { return c_.program.registers.typeOf(name).type; }

  /// How long a result must be of use.
  enum class Life {
    Row,  ///< Until this place in the code is reached again. A computed text gets no id.
    Query,
  };
  Cell evaluate(const ir::Expr& expr, Type type, Life life = Life::Query);
  Row evaluate(const std::vector<ir::Expr>& row, const Layout& layout, Life life = Life::Query);
  /// For an expression of one term, whose results are in the Memo or go there.
  Cell recall(const ir::Expr& expr, ResourceId memo);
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
  Expected operandOf(const ir::Expr& expr) {
    return {boxedValueOf(expr), plan::familiesOf(expr, c_.program)};
  }
  Cell valueOfCall(const ir::Expr& expr, const ir::Call& call);
  Cell choose(const std::vector<ir::Expr>& arguments, Type type);
  Cell firstBound(const std::vector<ir::Expr>& arguments, Type type);
  Boxed calculate(const ir::Call& call);
  Cell ensure(const std::vector<ir::Expr>& arguments);
  /// The cases of a function that need no call.
  void tryInline(Function function, const std::vector<Boxed>& arguments,
                 const DeliverValue& deliver);
  Boxed truthValueOf(const ir::Expr& condition);

  // texts.cpp
  static bool worksOnTexts(const ir::Call& call);
  Boxed calculateOnTexts(const ir::Expr& expr, const ir::Call& call);
  Val<rt::Text*> textsOf(std::span<const ir::Expr> arguments);
  /// If `isStr`, of what STR makes of the expression.
  void readText(const ir::Expr& expr, bool isStr, Val<rt::Text*> result);
  void computeText(const ir::Call& call, Val<rt::Text*> result);

  void decide(const ir::Expr& condition, Outcomes to);
  /// Jumps to `to.no` at the first false condition. Or is this with the outcomes exchanged.
  void decideAll(const std::vector<ir::Expr>& conditions, Outcomes to, bool negated);
  void decideKind(Function function, const Boxed& value, Outcomes to);
  void decideIdentity(const ir::Call& call, Outcomes to);
  void decideByValue(const Boxed& value, Outcomes to);
  /// For a Boolean or an error.
  void decideByTruth(const Boxed& truth, Outcomes to);

  Boxed callRuntime(Function function, const std::vector<Boxed>& arguments);
  /// Passes `arguments` in memory, where `call` leaves its result.
  Boxed throughMemory(const std::vector<Boxed>& arguments,
                      const std::function<void(Val<rt::Value*>)>& call);
  /// Frees scratch memory, if the runtime was called since the last time.
  void releaseScratch();

  Context& c_;
  Builder& b_;
  std::map<plan::Register, Cell> registers_;
  /// Exists while an expression that may call the runtime is being evaluated.
  std::optional<Local<bool>> usedScratch_;
  uint32_t placesForTexts_ = 0;
};

}  // namespace trivium::codegen

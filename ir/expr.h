#pragma once

#include <functional>
#include <memory>
#include <variant>
#include <vector>

#include "ir/schema.h"
#include "support/function.h"
#include "trivium/term.h"

namespace trivium::ir {

class Expr;

struct Call {
  Function function;
  std::vector<Expr> arguments;
};

/// An immutable scalar expression: a column, a term, a number of type Integer, or a call.
/// As a condition it holds if its effective boolean value is true.
class Expr {
 public:
  using Node = std::variant<Var, Term, int64_t, Call>;

  explicit Expr(Node node) : node_(std::make_shared<const Node>(std::move(node))) {}

  const Node& node() const { return *node_; }
  template <class T>
  const T* getIf() const {
    return std::get_if<T>(node_.get());
  }
  /// The arguments, if this is a call of `function`.
  const std::vector<Expr>* argumentsOf(Function function) const;

  bool operator==(const Expr& other) const;

 private:
  std::shared_ptr<const Node> node_;
};

Expr column(Var name);
Expr constant(Term term);
Expr integer(int64_t value);
Expr call(Function function, std::vector<Expr> arguments = {});
Expr unbound();
/// The conjunction, without an And around a single condition.
Expr allOf(std::vector<Expr> conditions);
/// Likewise the disjunction.
Expr anyOf(std::vector<Expr> conditions);
Expr negation(Expr condition);
Expr sameTerm(Expr a, Expr b);
Expr isBound(Var name);

bool isUnbound(const Expr& expr);
/// Whether the expression costs nothing to repeat.
bool isTrivial(const Expr& expr);
/// Whether it is a call that gives a string, or else an error.
bool makesText(const Expr& expr);
bool isVolatile(const Expr& expr);
VarSet columnsOf(const Expr& expr);
CellType typeOf(const Expr& expr, const Schema& input);
/// The conditions that all hold exactly when `condition` does.
std::vector<Expr> conjunctsOf(const Expr& condition);
Expr replaceColumns(const Expr& expr, const std::function<Expr(const Var&)>& replacement);

}  // namespace trivium::ir

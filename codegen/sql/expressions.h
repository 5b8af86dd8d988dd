#pragma once

// Logic, paths and identity of terms are plain SQL. Whatever looks at a value calls the runtime's
// own function, as `trivium_call` or `trivium_test`: SQL's numbers, dates and patterns differ.

#include "codegen/sql/select.h"

namespace trivium::sql {

class Expressions {
 public:
  Cell translate(const ir::Expr& expr, const Cells& row);
  std::string condition(const ir::Expr& expr, const Cells& row);
  Cell constant(const Term& term);

  std::map<std::string, std::string> constants() const;

 private:
  std::map<Term, std::string> markers_;
};

/// Whether it holds a call of Function::Ensure.
bool canFail(const ir::Expr& expr);

}  // namespace trivium::sql

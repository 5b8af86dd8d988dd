#include "frontend/common/comparison.h"

#include "support/parameter.h"
#include "support/vocabulary.h"

namespace trivium::frontend {
namespace {

/// Whether `value` is a constant that no other term equals.
bool hasOneSpelling(const Expr& value) {
  const Term* term = value.getIf<Term>();
  if (!term || isParameter(*term)) return false;
  const TermView view = term->view();
  if (view.isTriple()) return false;
  return !view.isLiteral() || view.datatype() == xsd::kString ||
         !view.datatype().starts_with(xsd::kNamespace);
}

}  // namespace

Comparator comparatorSpelt(std::string_view text) {
  if (text == "=") return Comparator::Equal;
  if (text == "!=") return Comparator::NotEqual;
  if (text == "<") return Comparator::Less;
  if (text == "<=") return Comparator::LessOrEqual;
  return text == ">" ? Comparator::Greater : Comparator::GreaterOrEqual;
}

Expr compareByValue(const Expr& a, Comparator comparator, const Expr& b) {
  switch (comparator) {
    case Comparator::NotEqual: return negation(compareByValue(a, Comparator::Equal, b));
    case Comparator::Less: return ir::call(Function::TotalLess, {a, b});
    case Comparator::LessOrEqual: return ir::call(Function::TotalLessOrEqual, {a, b});
    case Comparator::Greater: return ir::call(Function::TotalLess, {b, a});
    case Comparator::GreaterOrEqual: return ir::call(Function::TotalLessOrEqual, {b, a});
    case Comparator::Equal: break;
  }
  if (hasOneSpelling(a) || hasOneSpelling(b)) return sameTerm(a, b);
  return ir::call(Function::TotalEqual, {a, b});
}

}  // namespace trivium::frontend

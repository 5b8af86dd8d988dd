#include <algorithm>
#include <bit>
#include <stdexcept>

#include "support/vocabulary.h"
#include "tests/engine/reference.h"

namespace trivium::test {
namespace {

using Truth = std::optional<bool>;
using Cells = std::vector<Cell>;

const Term& termIn(const Cell& cell) { return std::get<Term>(cell); }
Cell cellOf(Truth truth) { return truth ? Cell(Term::boolean(*truth)) : Cell(); }

/// Terms of one sort can be compared, and the sorts are ordered like this.
enum class Sort { Unbound, Iri, Integer, Boolean, String, Sequence };

Sort sortOf(const Cell& cell) {
  if (!isBound(cell)) return Sort::Unbound;
  if (std::holds_alternative<Path>(cell)) return Sort::Sequence;
  if (termIn(cell).view().isIri()) return Sort::Iri;
  if (integerIn(cell)) return Sort::Integer;
  return termIn(cell).view().datatype() == xsd::kString ? Sort::String : Sort::Boolean;
}

Truth truthOf(const Cell& cell) {
  switch (sortOf(cell)) {
    case Sort::Integer: return integerIn(cell) != 0;
    case Sort::Boolean: return termIn(cell) == Term::boolean(true);
    case Sort::String: return !termIn(cell).view().content().empty();
    default: return std::nullopt;
  }
}

/// And is decided by a false argument, and Or by a true one.
Truth connect(const Cells& arguments, bool deciding) {
  Truth result = !deciding;
  for (const Cell& argument : arguments) {
    if (truthOf(argument) == deciding) return deciding;
    if (!truthOf(argument)) result.reset();
  }
  return result;
}

Path pathOf(const Cells& parts) {
  Path path;
  for (const Cell& part : parts) {
    const Path terms =
        std::holds_alternative<Path>(part) ? std::get<Path>(part) : Path{termIn(part)};
    path.insert(path.end(), terms.begin(), terms.end());
  }
  return path;
}

bool canGrow(const Cells& arguments) {
  const Path path = pathOf(arguments);
  for (size_t end = std::max<size_t>(1, std::get<Path>(arguments[0]).size()); end < path.size();
       ++end) {
    for (size_t earlier = 1; earlier < end; ++earlier) {
      if (path[earlier - 1] == path[end - 1] && path[earlier] == path[end]) return false;
    }
  }
  return true;
}

Cell applyStrict(Function function, const Cell& a, const Cell& b) {
  const bool alike = sortOf(a) == sortOf(b);
  const bool numbers = alike && sortOf(a) == Sort::Integer;
  switch (function) {
    case Function::SameTerm:
    case Function::Equal:
    case Function::TotalEqual: return cellOf(a == b);
    case Function::Less: return alike && sortOf(a) != Sort::Iri ? cellOf(precedes(a, b)) : Cell();
    case Function::TotalLess: return cellOf(alike && precedes(a, b));
    case Function::LessOrEqual:
      return alike && sortOf(a) != Sort::Iri ? cellOf(!precedes(b, a)) : Cell();
    case Function::TotalLessOrEqual: return cellOf(alike && !precedes(b, a));
    case Function::Add:
      return numbers ? Cell(Term::integer(*integerIn(a) + *integerIn(b))) : Cell();
    case Function::Multiply:
      return numbers ? Cell(Term::integer(*integerIn(a) * *integerIn(b))) : Cell();
    case Function::Successor: return Term::integer(*integerIn(a) + 1);
    case Function::IsIri: return cellOf(sortOf(a) == Sort::Iri);
    case Function::IsLiteral: return cellOf(sortOf(a) != Sort::Iri);
    case Function::Str: return Term::string(termIn(a).view().content());
    case Function::PathLength: return Term::integer(std::ssize(std::get<Path>(a)));
    case Function::PathAt: {
      const int64_t position = *integerIn(b);
      return position >= 1 && position <= std::ssize(std::get<Path>(a))
                 ? Cell(std::get<Path>(a)[position - 1])
                 : Cell();
    }
    default:
      throw std::logic_error("the reference lacks " + std::string(signatureOf(function).name));
  }
}

/// Of integers. Wider ones stand in for the machine's wrapping.
Cell applyMachineArithmetic(Function function, const Cells& arguments) {
  using Wide = __int128;
  const Wide a = *integerIn(arguments.front()), b = *integerIn(arguments.back());
  const auto modulo = [](Wide number, int bits) { return number & ((Wide{1} << bits) - 1); };
  const auto wrapped = [&](Wide number, int bits = 64) {
    const Wide half = Wide{1} << (bits - 1);
    return Cell(Term::integer(static_cast<int64_t>(modulo(number + half, bits) - half)));
  };
  switch (function) {
    case Function::Signed32: return wrapped(a, 32);
    case Function::Unsigned32: return wrapped(modulo(a, 32));
    case Function::WrappingAdd: return wrapped(a + b);
    case Function::WrappingSubtract: return wrapped(a - b);
    case Function::WrappingMultiply: return wrapped(a * b);
    case Function::BitAnd: return wrapped(a & b);
    case Function::BitOr: return wrapped(a | b);
    case Function::BitXor: return wrapped(a ^ b);
    case Function::ShiftLeft: return wrapped(a * (Wide{1} << modulo(b, 6)));
    case Function::ShiftRight: return wrapped(modulo(a, 64) >> modulo(b, 6));
    case Function::Quotient: return b == 0 ? Cell() : wrapped(a / b);
    case Function::Remainder: return b == 0 ? Cell() : wrapped(a % b);
    case Function::Within: return *integerIn(arguments[1]) <= a && a <= b ? wrapped(a) : Cell();
    default:
      throw std::logic_error("the reference lacks " + std::string(signatureOf(function).name));
  }
}

/// A blank node that spells its fields, each after its length.
Cell tupleOf(const Cells& fields) {
  std::string label;
  for (const Cell& field : fields) {
    if (!isBound(field)) return {};
    label += std::to_string(termIn(field).text().size()) + ":" + termIn(field).text();
  }
  return Term::fromText("_:" + label);
}

Cell fieldOf(const Cell& tuple, int64_t position) {
  if (!isBound(tuple) || !termIn(tuple).view().isBlank()) return {};
  for (std::string rest = termIn(tuple).text().substr(2); !rest.empty(); --position) {
    const size_t start = rest.find(':') + 1, size = std::stoul(rest);
    if (position == 0) return Term::fromText(rest.substr(start, size));
    rest.erase(0, start + size);
  }
  return {};
}

/// Floats occur only between FloatOfBits and BitsOfFloat.
float floatOf(const ir::Expr& expr, const Row& row) {
  const auto& [function, arguments] = *expr.getIf<ir::Call>();
  if (function == Function::FloatOfBits)
    return std::bit_cast<float>(static_cast<uint32_t>(*integerIn(evaluate(arguments[0], row))));
  const float a = floatOf(arguments[0], row), b = floatOf(arguments[1], row);
  switch (function) {
    case Function::Add: return a + b;
    case Function::Subtract: return a - b;
    case Function::Multiply: return a * b;
    default: return a / b;
  }
}

Cell applyFunction(Function function, const Cells& arguments) {
  const auto firstBound = std::ranges::find_if(arguments, isBound);
  const bool allBound = std::ranges::all_of(arguments, isBound);
  if (isMachineArithmetic(function)) return applyMachineArithmetic(function, arguments);
  switch (function) {
    case Function::Intern: return arguments.front();
    case Function::And: return cellOf(connect(arguments, false));
    case Function::Or: return cellOf(connect(arguments, true));
    case Function::Not: return truthOf(arguments[0]) ? cellOf(!*truthOf(arguments[0])) : Cell();
    case Function::If:
      return truthOf(arguments[0]) ? arguments[*truthOf(arguments[0]) ? 1 : 2] : Cell();
    case Function::Coalesce: return firstBound == arguments.end() ? Cell() : *firstBound;
    case Function::Bound: return cellOf(allBound);
    case Function::Compatible: return cellOf(!allBound || arguments[0] == arguments[1]);
    case Function::MakeTuple: return tupleOf(arguments);
    case Function::TupleField: return fieldOf(arguments[0], *integerIn(arguments[1]));
    case Function::MakePath: return pathOf(arguments);
    case Function::PathCanGrow: return cellOf(canGrow(arguments));
    default: return allBound ? applyStrict(function, arguments.front(), arguments.back()) : Cell();
  }
}

}  // namespace

std::optional<int64_t> integerIn(const Cell& cell) {
  const auto* term = std::get_if<Term>(&cell);
  if (!term || !term->view().isLiteral() || term->view().datatype() != xsd::kInteger)
    return std::nullopt;
  return std::stoll(term->view().content());
}

bool precedes(const Cell& a, const Cell& b) {
  if (const auto* path = std::get_if<Path>(&a)) {
    return std::pair(path->size(), *path) < std::pair(std::get<Path>(b).size(), std::get<Path>(b));
  }
  if (sortOf(a) != sortOf(b) || !isBound(a)) return sortOf(a) < sortOf(b);
  return sortOf(a) == Sort::Integer ? integerIn(a) < integerIn(b)
                                    : termIn(a).view().content() < termIn(b).view().content();
}

Cell evaluate(const ir::Expr& expr, const Row& row) {
  if (const auto* name = expr.getIf<ir::Var>()) return cellOf(row, *name);
  if (const auto* term = expr.getIf<Term>()) return *term;
  if (const auto* number = expr.getIf<int64_t>()) return Term::integer(*number);
  if (const auto* call = expr.getIf<ir::Call>(); call->function == Function::BitsOfFloat)
    return Term::integer(std::bit_cast<int32_t>(floatOf(call->arguments[0], row)));
  Cells arguments;
  for (const ir::Expr& argument : expr.getIf<ir::Call>()->arguments)
    arguments.push_back(evaluate(argument, row));
  return applyFunction(expr.getIf<ir::Call>()->function, arguments);
}

bool holds(const ir::Expr& condition, const Row& row) {
  return truthOf(evaluate(condition, row)) == true;
}

}  // namespace trivium::test
